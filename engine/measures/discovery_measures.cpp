// The measures of what a method selects, and of how it ranks.

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "engine/measures/measure_entry.h"
#include "engine/measures/roc.h"

namespace hdsim {
namespace {

bool selects(const MeasureScope& scope) {
  return scope.of_candidates() && scope.has({Field::selected});
}

bool can_step_up(const MeasureScope& scope) {
  return scope.of_candidates() && scope.has({Field::p_value}) && !scope.catalogue.has_bounds;
}

bool discovers(const MeasureScope& scope) { return selects(scope) || can_step_up(scope); }

bool discovers_by_tests(const MeasureScope& scope) { return !selects(scope); }

bool selects_or_resamples(const MeasureScope& scope) {
  return selects(scope) || (scope.has({Field::selection_frequency}) &&
                            (scope.of_candidates() || scope.kind() == TermKind::intercept));
}

// A method that does not adjust its p-values makes no claim about all of them together.
SelectionPromise promise_of_bh(const MeasureScope& scope) {
  return scope.has({Field::p_adjusted}) ? SelectionPromise{"fdr", scope.settings.report.fdr_level}
                                        : SelectionPromise{};
}

SelectionPromise promise_of_discoveries(const MeasureScope& scope) {
  return selects(scope) ? scope.traits.promise : promise_of_bh(scope);
}

double promised_level(const MeasureScope& scope) {
  const SelectionPromise promise = promise_of_discoveries(scope);
  return promise.measure == scope.measure.name ? promise.level : kMissing;
}

std::string promise_of_discoveries_words(const MeasureScope& scope) {
  return promise_of_discoveries(scope).words();
}

std::string promise_of_selection_words(const MeasureScope& scope) {
  return selects(scope) ? promise_of_discoveries_words(scope) : "";
}

struct Discoveries {
  [[nodiscard]] double false_share() const { return wrong / std::max(all, 1.0); }

  double all = 0;
  double wrong = 0;
};

Discoveries count_discoveries(const ReplicateView& view,
                              double (ReplicateView::*found)(Index) const) {
  if (view.candidates().empty()) return {kMissing, kMissing};
  Discoveries counts;
  for (const Index row : view.candidates()) {
    counts.all += (view.*found)(row);
    if (view.get(row, Field::null_true) == 1) counts.wrong += (view.*found)(row);
  }
  return counts;
}

double contains_signals(const ReplicateView& view) {
  double contained = kMissing;
  for (const Index row : view.candidates()) {
    if (view.get(row, Field::null_true) != 0) continue;
    if (view.discovered(row) != 1) return 0;
    contained = 1;
  }
  return contained;
}

// By convention it is 0 where nothing or everything is discovered.
double matthews_correlation(const ReplicateView& view) {
  double count = 0;
  double found = 0;
  double signals = 0;
  double both = 0;
  for (const Index row : view.candidates()) {
    const double signal = 1 - view.get(row, Field::null_true);
    if (std::isnan(signal)) continue;
    ++count;
    found += view.discovered(row);
    signals += signal;
    both += view.discovered(row) * signal;
  }
  if (signals == 0 || signals == count) return kMissing;
  if (found == 0 || found == count) return 0;
  return (count * both - found * signals) /
         std::sqrt(found * (count - found) * signals * (count - signals));
}

constexpr auto kDiscoveryMeasures = std::to_array<MeasureEntry>({
    {.key = "discovered",
     .label = "Share discovered",
     .applies = discovers,
     .counted = Counted::discoverable,
     .of_term = [](const ReplicateView& view, Index row,
                   const Measure&) { return view.discovered(row); },
     .rate = true,
     .paired = true,
     .better = Better::higher,
     .basis = promise_of_discoveries_words,
     .rests_on_tests = discovers_by_tests,
     .prominence = {0, 1}},
    {.key = "selection_frequency",
     .label = "Selection frequency",
     .applies = selects_or_resamples,
     .counted = Counted::discoverable,
     .of_term = [](const ReplicateView& view, Index row,
                   const Measure&) { return view.selection_frequency(row); },
     .rate = true,
     .better = Better::higher,
     .basis = promise_of_selection_words},
    {.key = "containment",
     .label = "Share with every signal selected",
     .applies = selects,
     .counted = Counted::discoverable,
     .of_fit = contains_signals,
     .fit_group = kSignals,
     .indicator = true,
     .rate = true,
     .paired = true,
     .better = Better::higher,
     .basis = promise_of_selection_words,
     .prominence = {2, 3}},
    {.key = "model_size",
     .label = "Model size",
     .applies = selects_or_resamples,
     .counted = Counted::discoverable,
     .of_fit =
         [](const ReplicateView& view) {
           return count_discoveries(view, view.result().has(Field::selected)
                                              ? &ReplicateView::discovered
                                              : &ReplicateView::selection_frequency)
               .all;
         }},
    {.key = "false_selections",
     .label = "False selections",
     .applies = selects,
     .counted = Counted::discoverable,
     .of_fit =
         [](const ReplicateView& view) {
           return count_discoveries(view, &ReplicateView::discovered).wrong;
         },
     .nominal = promised_level,
     .prominence = {0, 3}},
    {.key = "fdr",
     .label = "False discovery rate",
     .applies = discovers,
     .counted = Counted::discoverable,
     .of_fit =
         [](const ReplicateView& view) {
           return count_discoveries(view, &ReplicateView::discovered).false_share();
         },
     .rate = true,
     .paired = true,
     .nominal = promised_level,
     .rests_on_tests = discovers_by_tests,
     .prominence = {4, 2}},
    {.key = "fdr_bh",
     .label = "False discovery rate of Benjamini and Hochberg's rule",
     .applies = [](const MeasureScope& scope) { return selects(scope) && can_step_up(scope); },
     .counted = Counted::discoverable,
     .of_fit =
         [](const ReplicateView& view) {
           return count_discoveries(view, &ReplicateView::passes_bh).false_share();
         },
     .rate = true,
     .paired = true,
     .nominal =
         [](const MeasureScope& scope) {
           return promise_of_bh(scope).measure.empty() ? kMissing : promise_of_bh(scope).level;
         },
     .rests_on_tests = [](const MeasureScope&) { return true; },
     .prominence = {4, 4}},
    {.key = "mcc",
     .label = "Matthews's correlation",
     .applies =
         [](const MeasureScope& scope) {
           return discovers(scope) && scope.any(&TermCatalogue::Entry::ever_signal) &&
                  scope.any(&TermCatalogue::Entry::ever_null);
         },
     .counted = Counted::discoverable,
     .of_fit = matthews_correlation,
     .paired = true,
     .better = Better::higher,
     .rests_on_tests = discovers_by_tests},
    {.key = "auc",
     .label = "Area under the ROC curve",
     .applies =
         [](const MeasureScope& scope) {
           return scope.catalogue.has_roc_curve && !scope.catalogue.has_bounds;
         },
     .counted = Counted::discoverable,
     .of_fit =
         [](const ReplicateView& view) {
           return area_under(roc_corners(view.result(), view.traits()));
         },
     .paired = true,
     .better = Better::higher,
     .rests_on_tests = [](const MeasureScope&) { return true; },
     .prominence = {4, 4}},
});

}  // namespace

std::span<const MeasureEntry> discovery_measures() { return kDiscoveryMeasures; }

}  // namespace hdsim
