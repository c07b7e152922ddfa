#include "engine/measures/measure_traits.h"

#include <array>

#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr auto kMeasureTraits = std::to_array<MeasureTraits>({
    {.key = "mean_estimate", .label = "Mean estimate"},
    {.key = "bias",
     .label = "Bias",
     .better = Better::nearer_nominal,
     .nominal = Nominal::zero,
     .paired = true},
    {.key = "absolute_bias",
     .label = "Mean absolute bias",
     .better = Better::lower,
     .nominal = Nominal::zero},
    {.key = "absolute_bias_floor", .label = "Mean absolute bias by chance alone"},
    {.key = "empirical_se", .label = "Empirical standard error", .better = Better::lower},
    {.key = "mean_se", .label = "Mean standard error"},
    {.key = "relative_se_error",
     .label = "Error of the standard error (%)",
     .better = Better::nearer_nominal,
     .nominal = Nominal::zero},
    {.key = "mse", .label = "Mean squared error", .better = Better::lower, .paired = true},
    {.key = "rmse", .label = "Root mean squared error", .better = Better::lower},
    {.key = "coverage",
     .label = "Coverage",
     .better = Better::nearer_nominal,
     .nominal = Nominal::confidence,
     .rate = true,
     .paired = true},
    {.key = "bias_eliminated_coverage",
     .label = "Coverage of the mean estimate",
     .better = Better::nearer_nominal,
     .nominal = Nominal::confidence,
     .rate = true},
    {.key = "interval_length", .label = "Interval length", .better = Better::lower, .paired = true},
    {.key = "rejection",
     .label = "Rejection rate",
     .better = Better::higher,
     .nominal = Nominal::level,
     .rate = true,
     .paired = true},
    {.key = "size_adjusted_power",
     .label = "Size-adjusted power",
     .better = Better::higher,
     .nominal = Nominal::level,
     .rate = true},
    {.key = "no_p_value",
     .label = "Share with no p-value",
     .better = Better::lower,
     .rate = true,
     .occasional = true},
    {.key = "fdr_selection", .label = "Share discovered", .better = Better::higher, .rate = true},
    {.key = "fwer_selection",
     .label = "Share rejected after adjustment",
     .better = Better::higher,
     .rate = true},
    {.key = "selection_frequency",
     .label = "Selection frequency",
     .better = Better::higher,
     .rate = true},
    {.key = "importance", .label = "Importance"},
    {.key = "mean_covariance", .label = "Mean covariance"},
    {.key = "empirical_covariance", .label = "Empirical covariance"},
    {.key = "containment",
     .label = "Share with every signal selected",
     .better = Better::higher,
     .rate = true,
     .paired = true},
    {.key = "model_size", .label = "Model size"},
    {.key = "false_selections", .label = "False selections", .better = Better::lower},
    {.key = "fdr",
     .label = "False discovery rate",
     .better = Better::lower,
     .nominal = Nominal::fdr_level,
     .rate = true,
     .paired = true},
    {.key = "fwer",
     .label = "Family-wise error rate",
     .better = Better::lower,
     .nominal = Nominal::level,
     .rate = true,
     .paired = true},
    {.key = "auc", .label = "Area under the ROC curve", .better = Better::higher, .paired = true},
    {.key = "flag",
     .label = "Share flagged",
     .better = Better::lower,
     .rate = true,
     .occasional = true},
    {.key = "failure_rate",
     .label = "Failure rate",
     .better = Better::lower,
     .rate = true,
     .occasional = true},
});

}  // namespace

MeasureTraits measure_traits(std::string_view name) {
  const std::size_t at = name.find('@');
  for (MeasureTraits traits : kMeasureTraits) {
    if (traits.key != name.substr(0, at)) continue;
    if (at != std::string_view::npos)
      traits.level = parse_number(name.substr(at + 1)).value_or(kMissing);
    return traits;
  }
  return {};
}

}  // namespace hdsim
