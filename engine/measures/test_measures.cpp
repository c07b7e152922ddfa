// The measures of p-values, singly and after adjustment.

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/measures/measure_entry.h"

namespace hdsim {
namespace {

bool always(const MeasureScope& /*scope*/) { return true; }

// A p-value that is only a bound cannot be adjusted.
bool has_adjusted_p_values(const MeasureScope& scope) {
  return scope.of_candidates() && scope.has({Field::p_adjusted}) && !scope.catalogue.has_bounds;
}

// Such a method's own selection is its family-wise decision, whatever p-values it also gives.
bool selects_family_wise(const MeasureScope& scope) {
  return scope.traits.promise.measure == "fwer" && scope.of_candidates() &&
         scope.has({Field::selected});
}

bool decides_family_wise(const MeasureScope& scope) {
  return selects_family_wise(scope) || has_adjusted_p_values(scope);
}

bool decides_by_tests(const MeasureScope& scope) { return !selects_family_wise(scope); }

double nominal_size(const MeasureScope& scope) {
  const bool null = scope.target.members == Target::Members::nulls ||
                    (scope.target.single && scope.any(&TermCatalogue::Entry::ever_null) &&
                     !scope.any(&TermCatalogue::Entry::ever_signal));
  return null && !scope.traits.p_values_adjusted ? scope.measure.level : kMissing;
}

double rejected_after_adjustment(const ReplicateView& view, Index row) {
  if (view.traits().promise.measure == "fwer" && view.result().has(Field::selected))
    return view.discovered(row);
  const double adjusted = view.get(row, Field::p_adjusted);
  return std::isnan(adjusted) && view.p_value(row) == 1
             ? 0
             : at_most(adjusted, view.settings().levels[0]);
}

double any_false_rejection(const ReplicateView& view) {
  double any = 0;
  for (const Index row : view.candidates()) {
    const double rejected = rejected_after_adjustment(view, row);
    // Where a p-value has no adjusted one, the other terms cannot stand for it.
    if (std::isnan(rejected)) return kMissing;
    if (view.get(row, Field::null_true) == 1) any = std::max(any, rejected);
  }
  return view.candidates().empty() ? kMissing : any;
}

constexpr auto kTestMeasures = std::to_array<MeasureEntry>({
    {.key = "rejection",
     .label = "Rejection rate",
     .parameter = MeasureParameter::level,
     .applies =
         [](const MeasureScope& scope) {
           return scope.has({Field::p_value}) && scope.kind() != TermKind::pair;
         },
     .counted = Counted::tested,
     .of_term = [](const ReplicateView& view, Index row,
                   const Measure& measure) { return at_most(view.p_value(row), measure.level); },
     .indicator = true,
     .rate = true,
     .paired = true,
     .nominal = nominal_size,
     .miss = Miss::above_harms,
     .better = Better::higher,
     .basis =
         [](const MeasureScope& scope) {
           return std::string(
               scope.traits.p_values_adjusted ? "of p-values that are already adjusted" : "");
         },
     .rests_on_tests = always,
     .prominence = {1, 1}},
    // This measure's formula needs another cell, and so is in adjusted_power.cpp.
    {.key = "size_adjusted_power",
     .label = "Size-adjusted power",
     .parameter = MeasureParameter::level,
     .rate = true,
     .better = Better::higher,
     .prominence = {5, 5}},
    {.key = "no_p_value",
     .label = "Share with no p-value",
     .applies =
         [](const MeasureScope& scope) {
           return scope.has({Field::p_value}) &&
                  (scope.of_candidates() || scope.kind() == TermKind::hypothesis) &&
                  scope.any(&TermCatalogue::Entry::ever_untested);
         },
     .counted = Counted::discoverable,
     .of_term =
         [](const ReplicateView& view, Index row, const Measure&) {
           return std::isnan(view.get(row, Field::p_value)) ? 1.0 : 0.0;
         },
     .indicator = true,
     .rate = true,
     .occasional = true},
    {.key = "fdr_selection",
     .label = "Share passing BH's rule",
     .applies =
         [](const MeasureScope& scope) {
           return has_adjusted_p_values(scope) && scope.has({Field::p_value});
         },
     .counted = Counted::discoverable,
     .of_term = [](const ReplicateView& view, Index row,
                   const Measure&) { return view.passes_bh(row); },
     .indicator = true,
     .rate = true,
     .better = Better::higher,
     .rests_on_tests = always},
    {.key = "fwer_selection",
     .label = "Share rejected after adjustment",
     .applies = decides_family_wise,
     .counted = Counted::discoverable,
     .of_term = [](const ReplicateView& view, Index row,
                   const Measure&) { return rejected_after_adjustment(view, row); },
     .indicator = true,
     .rate = true,
     .better = Better::higher,
     .basis =
         [](const MeasureScope& scope) {
           const SelectionPromise& promise = scope.traits.promise;
           if (selects_family_wise(scope))
             return promise.level == scope.settings.levels[0] ? "" : promise.words();
           return std::string(scope.traits.adjusts_for_fdr() ? "for the false discovery rate" : "");
         },
     .rests_on_tests = decides_by_tests},
    {.key = "fwer",
     .label = "Family-wise error rate",
     .applies = decides_family_wise,
     .counted = Counted::discoverable,
     .of_fit = any_false_rejection,
     .indicator = true,
     .rate = true,
     .paired = true,
     .nominal =
         [](const MeasureScope& scope) {
           if (selects_family_wise(scope)) return scope.traits.promise.level;
           return scope.traits.adjusts_for_fdr() ? kMissing : scope.settings.levels[0];
         },
     .rests_on_tests = decides_by_tests},
});

}  // namespace

std::span<const MeasureEntry> test_measures() { return kTestMeasures; }

}  // namespace hdsim
