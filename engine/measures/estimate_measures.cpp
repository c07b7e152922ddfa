// The measures of estimates, standard errors and intervals.

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include <fmt/format.h>

#include "engine/measures/measure_entry.h"
#include "engine/measures/roc.h"

namespace hdsim {
namespace {

// A joint hypothesis has no single value to estimate, and a pair has only a covariance.
template <Field... kFields>
bool gives(const MeasureScope& scope) {
  return scope.has({kFields...}) && scope.kind() != TermKind::pair &&
         (scope.kind() != TermKind::hypothesis || scope.any(&TermCatalogue::Entry::has_truth));
}

// In a wrong model only the nulls have a true size.
template <Field... kFields>
bool gives_with_truth(const MeasureScope& scope) {
  return gives<kFields...>(scope) && (scope.target.members == Target::Members::nulls ||
                                      std::ranges::all_of(scope.target.entries, [&](Index id) {
                                        const TermCatalogue::Entry& entry =
                                            scope.catalogue.entries[id];
                                        return entry.has_truth && !entry.ever_sizeless;
                                      }));
}

// Moments by term say nothing of a group whose members change from one replicate to the next.
template <Field... kFields>
bool gives_moments(const MeasureScope& scope) {
  return gives_with_truth<kFields...>(scope) &&
         (scope.target.single || scope.target.name == kAll ||
          std::ranges::none_of(scope.target.entries, [&](Index id) {
            return scope.catalogue.entries[id].ever_null && scope.catalogue.entries[id].ever_signal;
          }));
}

bool is_group_of_estimates(const MeasureScope& scope) {
  return !scope.target.single && gives_moments<Field::estimate>(scope);
}

bool gives_covariance(const MeasureScope& scope) {
  return scope.kind() == TermKind::pair && scope.has({Field::covariance});
}

template <Field kField>
double field_value(const ReplicateView& view, Index row, const Measure& /*measure*/) {
  return view.get(row, kField);
}

double interval_holds(const ReplicateView& view, Index row, double value) {
  return at_most(view.get(row, Field::lower), value) *
         at_most(-view.get(row, Field::upper), -value);
}

double empirical_se(const ErrorMoments& moments) {
  return moments.count > 1 ? std::sqrt(moments.squares / (moments.count - 1)) : kMissing;
}

double error_product(const ReplicateView& view, Index row, const Measure& /*measure*/) {
  const Term& pair = view.result().terms()[row];
  const Index a = view.row_of_column(pair.first);
  const Index b = view.row_of_column(pair.second);
  const double count = view.moments(a).count;
  return (view.error(a) - view.moments(a).mean) * (view.error(b) - view.moments(b).mean) * count /
         (count - 1);
}

bool estimates_every_term(const MeasureScope& scope) {
  return gives_with_truth<Field::estimate>(scope) && !scope.traits.some_columns;
}

// A column with no estimate is out of the method's model, and so is estimated at 0.
template <int kPower>
double error_norm(const ReplicateView& view) {
  double sum = 0;
  for (Index row = 0; row < view.result().size(); ++row) {
    const Term& term = view.result().terms()[row];
    const double truth = view.get(row, Field::truth);
    if (!is_candidate(term) || view.traits().is_offset(term) || std::isnan(truth)) continue;
    sum += std::pow(std::abs(std::isnan(view.error(row)) ? truth : view.error(row)), kPower);
  }
  return std::pow(sum, 1.0 / kPower);
}

std::string interval_level_words(const MeasureScope& scope) {
  return scope.traits.confidence == MethodTraits().confidence
             ? ""
             : fmt::format("of {:g}% intervals", 100 * scope.traits.confidence);
}

constexpr auto kEstimateMeasures =
    std::to_array<MeasureEntry>(
        {
            {.key = "mean_estimate",
             .label = "Mean estimate",
             .applies = gives<Field::estimate>,
             .of_term = field_value<Field::estimate>},
            {.key = "bias",
             .label = "Bias",
             .applies = gives_with_truth<Field::estimate>,
             .of_term = [](const ReplicateView& view, Index row,
                           const Measure&) { return view.error(row); },
             .paired = true,
             .ideally_zero = true,
             .prominence = {5, 5}},
            {.key = "absolute_bias",
             .label = "Mean absolute bias",
             .applies = is_group_of_estimates,
             .of_moments =
                 [](const ErrorMoments& of) { return of.count > 0 ? std::abs(of.mean) : kMissing; },
             .ideally_zero = true,
             .prominence = {5, 5}},
            // With no bias at all, absolute_bias would on average be the mean of a folded normal.
            {.key = "absolute_bias_floor",
             .label = "Mean absolute bias by chance alone",
             .applies = is_group_of_estimates,
             .of_moments =
                 [](const ErrorMoments& of) {
                   return empirical_se(of) * std::sqrt(2 / std::numbers::pi / of.count);
                 },
             .prominence = {6, 6}},
            {.key = "empirical_se",
             .label = "Empirical standard error",
             .applies = gives_moments<Field::estimate>,
             .of_moments = empirical_se,
             .prominence = {5, 5},
             .paired_as = "mse"},
            {.key = "mean_se",
             .label = "Mean standard error",
             .applies = gives<Field::se>,
             .of_term = field_value<Field::se>,
             .prominence = {6, 6}},
            {.key = "relative_se_error",
             .label = "Error of the standard error (%)",
             .applies = gives_moments<Field::estimate, Field::se>,
             .of_moments =
                 [](const ErrorMoments& of) {
                   return 100 * (std::sqrt(of.se_squares / of.se_count) / empirical_se(of) - 1);
                 },
             .ideally_zero = true},
            {.key = "mse",
             .label = "Mean squared error",
             .applies = gives_with_truth<Field::estimate>,
             .of_term = [](const ReplicateView& view, Index row,
                           const Measure&) { return view.error(row) * view.error(row); },
             .paired = true,
             .better = Better::lower},
            {.key = "rmse",
             .label = "Root mean squared error",
             .applies = gives_moments<Field::estimate>,
             .of_moments =
                 [](const ErrorMoments& of) {
                   return std::sqrt(of.squares / of.count + of.mean * of.mean);
                 },
             .better = Better::lower,
             .paired_as = "mse"},
            {.key = "l1_error",
             .label = "Estimation error in the 1-norm",
             .applies = estimates_every_term,
             .of_fit = error_norm<1>,
             .paired = true,
             .better = Better::lower},
            {.key = "l2_error",
             .label = "Estimation error in the 2-norm",
             .applies = estimates_every_term,
             .of_fit = error_norm<2>,
             .paired = true,
             .better = Better::lower},
            // These two measures need the data, and so are scores of engine/plan/scores.cpp.
            {.key = kPredictionError,
             .label = "Prediction error",
             .paired = true,
             .better = Better::lower,
             .prominence = {1, 1}},
            {.key = kConcordance,
             .label = "Concordance (Harrell's C)",
             .paired = true,
             .better = Better::higher,
             .prominence = {1, 1}},
            {.key = "coverage",
             .label = "Coverage",
             .applies = gives_with_truth<Field::lower, Field::upper>,
             .of_term =
                 [](const ReplicateView& view, Index row, const Measure&) {
                   return interval_holds(view, row, view.get(row, Field::truth));
                 },
             .indicator = true,
             .rate = true,
             .paired = true,
             .nominal = [](const MeasureScope& scope) { return scope.traits.confidence; },
             .miss = Miss::below_harms,
             .basis = interval_level_words,
             .prominence = {2, 3}},
            {.key = "bias_eliminated_coverage",
             .label = "Coverage of the mean estimate",
             .applies = gives_with_truth<Field::estimate, Field::lower, Field::upper>,
             .of_term =
                 [](const ReplicateView& view, Index row, const Measure&) {
                   return interval_holds(view, row,
                                         view.get(row, Field::truth) + view.moments(row).mean);
                 },
             .indicator = true,
             .rate = true},
            {.key = "interval_length",
             .label = "Interval length",
             .applies = gives<Field::lower, Field::upper>,
             .of_term =
                 [](const ReplicateView& view, Index row, const Measure&) {
                   return view.get(row, Field::upper) - view.get(row, Field::lower);
                 },
             .paired = true,
             .better = Better::lower,
             .basis = interval_level_words},
            {.key = "importance",
             .label = "Importance",
             .applies = gives<Field::importance>,
             .counted = Counted::discoverable,
             .of_term = field_value<Field::importance>},
            {.key = "mean_covariance",
             .label = "Mean covariance",
             .applies = gives_covariance,
             .of_term = field_value<Field::covariance>},
            {.key = "empirical_covariance",
             .label = "Empirical covariance",
             .applies = gives_covariance,
             .of_term = error_product},
        });

}  // namespace

std::span<const MeasureEntry> estimate_measures() { return kEstimateMeasures; }

}  // namespace hdsim
