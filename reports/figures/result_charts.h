#pragma once

#include <string>
#include <vector>

#include "engine/registry/method_traits.h"
#include "methods/core/result.h"
#include "reports/figures/chart.h"

namespace hdsim {

struct LabelledResult {
  std::string label{};
  Index colour = 0;
  Result result{};
  MethodTraits traits{};
};

/// Figures of methods' results on one data set: interval plots, importance bars, heat maps and
/// networks. Their names start with `prefix`, and their captions end with `about`.
std::vector<Chart> result_charts(const std::vector<LabelledResult>& results,
                                 const std::string& prefix, const std::string& about);

}  // namespace hdsim
