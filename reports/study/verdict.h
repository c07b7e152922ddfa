#pragma once

// The rule that judges one of our values against a published one.

#include <string>

#include "engine/measures/measured.h"
#include "scenarios/study/bundled.h"

namespace hdsim {

enum class Verdict { agrees, close, unclear, differs };

std::string verdict_name(Verdict verdict);

/// The allowance is three standard errors of the gap between two runs of the paper's size. A value
/// `agrees` within it, unless the comparison is too noisy to tell, which is `unclear`. Beyond Monte
/// Carlo error it is `close` or `differs`, and so are real data, which have no such error.
///
/// `draw_sd` is how far the true value moves between draws of the coefficients, of which `ours`
/// averages `draws` and the paper had one.
Verdict judge(const PublishedValue& published, const Measured& ours, double draw_sd = 0,
              Index draws = 1);

}  // namespace hdsim
