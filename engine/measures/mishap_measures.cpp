// The measures that count what went wrong.

#include <array>

#include "engine/measures/measure_entry.h"

namespace hdsim {
namespace {

constexpr auto kMishapMeasures = std::to_array<MeasureEntry>({
    {.key = "flag",
     .label = "Share flagged",
     .parameter = MeasureParameter::flag,
     .applies =
         [](const MeasureScope& scope) { return scope.catalogue.flags.has(scope.measure.flag); },
     .of_term =
         [](const ReplicateView& view, Index row, const Measure& measure) {
           return view.result().terms()[row].flags.has(measure.flag) ? 1.0 : 0.0;
         },
     .indicator = true,
     .rate = true,
     .occasional = true},
    // A fit that fails has no terms to score, so summarise_series counts these two itself.
    {.key = "failure_rate", .label = "Failure rate", .rate = true, .occasional = true},
    {.key = "warning_rate",
     .label = "Share of fits with a warning",
     .rate = true,
     .occasional = true},
});

}  // namespace

std::span<const MeasureEntry> mishap_measures() { return kMishapMeasures; }

}  // namespace hdsim
