#pragma once

#include <string>
#include <vector>

#include "engine/measures/summary.h"
#include "scenarios/study/bundled.h"

namespace hdsim {

enum class Verdict { agrees, close, differs };

std::string verdict_name(Verdict verdict);

/// `agrees` within 3s, where s^2 = mcse^2 (1 + R / R_published) + rounding^2 / 3. Otherwise `close`
/// within 0.03 for a rate, 0.01 for a bias, or 10%. Real data have no mcse, and cannot agree.
Verdict judge(const PublishedValue& published, const Measured& ours);

struct Comparison {
  PublishedValue published{};
  Measured ours{};
  Verdict verdict = Verdict::differs;
  /// For a difference: the study file's note, or "unexplained".
  std::string note{};
};

/// The published values of the series that have run, in the published order.
std::vector<Comparison> compare_with_published(const Summary& summary);

/// Such as "108 published values: 95 agree, 9 are close, 4 differ (0 unexplained)."
std::string verdict_counts(const std::vector<Comparison>& comparisons);

}  // namespace hdsim
