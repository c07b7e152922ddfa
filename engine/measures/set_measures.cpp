// The measures of discoveries that are sets of columns. A set claims that it holds a signal.

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/measures/measure_entry.h"
#include "methods/core/discoveries.h"

namespace hdsim {
namespace {

bool gives_sets(const MeasureScope& scope) {
  return scope.of_candidates() && scope.has({Field::set});
}

struct SetCounts {
  double all = 0;
  double wrong = 0;
  double members = 0;
  /// The sum of 1 / size over the sets that hold a signal.
  double resolved = 0;
  double signals = 0;
};

// A set with a column that is neither signal nor noise is judged neither right nor wrong.
SetCounts count_sets(const ReplicateView& view) {
  if (view.candidates().empty()) return {kMissing, kMissing, kMissing, kMissing, kMissing};
  const auto is_signal = [&](Index row) { return view.get(row, Field::null_true) == 0; };
  SetCounts counts{.signals =
                       static_cast<double>(std::ranges::count_if(view.candidates(), is_signal))};
  for (const Indices& set : sets_among(view.result(), view.candidates())) {
    const auto size = static_cast<double>(set.size());
    ++counts.all;
    counts.members += size;
    if (std::ranges::any_of(set, is_signal)) counts.resolved += 1 / size;
    if (std::ranges::all_of(set, [&](Index row) { return view.get(row, Field::null_true) == 1; }))
      ++counts.wrong;
  }
  return counts;
}

double promised_of_sets(const MeasureScope& scope) {
  const SelectionPromise& promise = scope.traits.promise;
  return "set_" + promise.measure == scope.measure.name ? promise.level : kMissing;
}

std::string promise_of_sets_words(const MeasureScope& scope) {
  return scope.traits.promise.words();
}

constexpr auto kSetMeasures = std::to_array<MeasureEntry>({
    {.key = "covered",
     .label = "Share in a set",
     .applies = gives_sets,
     .counted = Counted::discoverable,
     .of_term = [](const ReplicateView& view, Index row,
                   const Measure&) { return view.get(row, Field::set) > 0 ? 1.0 : 0.0; },
     .indicator = true,
     .rate = true,
     .paired = true,
     .better = Better::higher,
     .basis = promise_of_sets_words,
     .prominence = {2, 2}},
    {.key = "set_power",
     .label = "Power of sets, weighted by 1 / size",
     .applies = gives_sets,
     .counted = Counted::discoverable,
     .of_fit =
         [](const ReplicateView& view) {
           const SetCounts counts = count_sets(view);
           return counts.signals > 0 ? counts.resolved / counts.signals : kMissing;
         },
     .fit_group = kSignals,
     .rate = true,
     .paired = true,
     .better = Better::higher,
     .basis = promise_of_sets_words,
     .prominence = {4, 4}},
    {.key = "set_size",
     .label = "Columns in a set",
     .applies = gives_sets,
     .counted = Counted::discoverable,
     .of_fit =
         [](const ReplicateView& view) {
           const SetCounts counts = count_sets(view);
           return counts.all > 0 ? counts.members / counts.all : kMissing;
         }},
    {.key = "set_fwer",
     .label = "Family-wise error rate of sets",
     .applies = gives_sets,
     .counted = Counted::discoverable,
     .of_fit = [](const ReplicateView& view) { return 1 - at_most(count_sets(view).wrong, 0); },
     .indicator = true,
     .rate = true,
     .paired = true,
     .nominal = promised_of_sets,
     .prominence = {3, 3}},
    {.key = "set_fdr",
     .label = "False discovery rate of sets",
     .applies = gives_sets,
     .counted = Counted::discoverable,
     .of_fit =
         [](const ReplicateView& view) {
           const SetCounts counts = count_sets(view);
           return counts.wrong / std::max(counts.all, 1.0);
         },
     .rate = true,
     .paired = true,
     .nominal = promised_of_sets,
     .prominence = {3, 3}},
});

}  // namespace

std::span<const MeasureEntry> set_measures() { return kSetMeasures; }

}  // namespace hdsim
