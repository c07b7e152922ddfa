#include "engine/measures/definitions.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/format.h>

#include "engine/measures/measure_names.h"
#include "engine/measures/roc.h"
#include "methods/core/distributions.h"

namespace hdsim {
namespace {

using View = const ReplicateView&;

double at_most(double value, double limit) {
  return std::isnan(value) ? kMissing : static_cast<double>(value <= limit);
}

double interval_holds(View view, Index row, double value) {
  return at_most(view.get(row, Field::lower), value) *
         at_most(-view.get(row, Field::upper), -value);
}

double empirical_se(const ErrorMoments& moments) {
  return moments.count > 1 ? std::sqrt(moments.squares / (moments.count - 1)) : kMissing;
}

double root_mean_square(const ErrorMoments& moments) {
  return std::sqrt(moments.squares / moments.count + moments.mean * moments.mean);
}

double absolute_bias(const ErrorMoments& moments) {
  return moments.count > 0 ? std::abs(moments.mean) : kMissing;
}

// What absolute_bias would be on average with no bias at all: the mean of a folded normal.
double absolute_bias_floor(const ErrorMoments& moments) {
  return empirical_se(moments) * std::sqrt(2 / std::numbers::pi / moments.count);
}

bool is_testable(const Term& term) {
  return is_candidate(term) || term.kind == TermKind::hypothesis;
}

double relative_se_error(const ErrorMoments& moments) {
  return 100 * (std::sqrt(moments.se_squares / moments.se_count) / empirical_se(moments) - 1);
}

double lacks_p_value(View view, Index row) {
  return std::isnan(view.get(row, Field::p_value)) ? 1 : 0;
}

double error_product(View view, Index row) {
  const Term& pair = view.result().terms()[row];
  const Index a = view.row_of_column(pair.first);
  const Index b = view.row_of_column(pair.second);
  const double count = view.moments(a).count;
  return (view.error(a) - view.moments(a).mean) * (view.error(b) - view.moments(b).mean) * count /
         (count - 1);
}

auto field_value(Field field) {
  return [field](View view, Index row) { return view.get(row, field); };
}

struct Discoveries {
  double all = 0;
  double wrong = 0;
};

template <typename Found>
Discoveries count_discoveries(View view, const Found& found) {
  Discoveries counts;
  bool any = false;
  for (const Index row : view.candidates()) {
    const double value = found(row);
    if (std::isnan(value)) continue;
    any = true;
    counts.all += value;
    counts.wrong += value * view.get(row, Field::null_true);
  }
  return any ? counts : Discoveries{kMissing, kMissing};
}

double model_size(View view) {
  return count_discoveries(view, [&](Index row) { return view.selected(row); }).all;
}

double false_selections(View view) {
  return count_discoveries(view, [&](Index row) { return view.selected(row); }).wrong;
}

double false_discovery_proportion(View view) {
  const bool tests = view.result().has(Field::p_value) && view.traits().promise.measure.empty();
  const Discoveries counts = count_discoveries(
      view, [&](Index row) { return tests ? view.discovered(row) : view.selected(row); });
  return counts.wrong / std::max(counts.all, 1.0);
}

double rejected_after_adjustment(View view, Index row) {
  const double adjusted = view.get(row, Field::p_adjusted);
  return std::isnan(adjusted) && view.p_value(row) == 1
             ? 0
             : at_most(adjusted, view.settings().levels[0]);
}

double any_false_rejection(View view) {
  const auto rejected = [&](Index row) { return rejected_after_adjustment(view, row); };
  // Where p-values have no adjusted ones, the rest of the terms cannot stand for them.
  const bool unadjusted =
      std::any_of(view.candidates().begin(), view.candidates().end(), [&](Index row) {
        return !std::isnan(view.get(row, Field::p_value)) && std::isnan(rejected(row));
      });
  return unadjusted ? kMissing : std::min(count_discoveries(view, rejected).wrong, 1.0);
}

double contains_signals(View view) {
  double contained = kMissing;
  for (const Index row : view.candidates()) {
    if (view.get(row, Field::null_true) != 0) continue;
    if (view.get(row, Field::selected) != 1) return 0;
    contained = 1;
  }
  return contained;
}

void add_flag_measures(std::vector<TermMeasure>& measures) {
  for (int code = 0; code < kFlagCount; ++code) {
    const auto flag = static_cast<Flag>(code);
    if (flag == Flag::p_value_bound) continue;
    measures.push_back({.name = fmt::format("flag@{}", flag_name(flag)),
                        .value =
                            [flag](View view, Index row) {
                              return static_cast<double>(
                                  view.result().terms()[row].flags.has(flag));
                            },
                        .indicator = true});
    measures.back().flag.add(flag);
  }
}

}  // namespace

void ErrorMoments::add(double error, double se) {
  if (std::isnan(error)) return;
  const double before = error - mean;
  mean += before / ++count;
  squares += before * (error - mean);
  if (std::isnan(se)) return;
  ++se_count;
  se_squares += se * se;
}

ErrorMoments ErrorMoments::without(double error, double se) const {
  if (std::isnan(error)) return *this;
  const double rest_mean = mean - (error - mean) / (count - 1);
  const bool has_se = !std::isnan(se);
  return {count - 1, rest_mean, std::max(squares - (error - mean) * (error - rest_mean), 0.0),
          se_count - (has_se ? 1 : 0), se_squares - (has_se ? se * se : 0)};
}

ReplicateView::ReplicateView(const Result& result, std::vector<const ErrorMoments*> moments,
                             const StudySettings& settings, const MethodTraits& traits)
    : result_(&result),
      settings_(&settings),
      traits_(&traits),
      moments_(std::move(moments)),
      discovered_(result.size(), kMissing) {
  for (const auto& [field, values] : result.fields())
    fields_[static_cast<std::size_t>(field)] = &values;
  for (Index row = 0; row < result.size(); ++row) {
    if (!is_judged(result, row)) continue;
    candidates_.push_back(row);
    discovered_[row] = p_value(row);
  }
  if (!result.has(Field::p_value)) return;
  // With Bonferroni's factor taken out, the step-up rule is that of Meinshausen, Meier and
  // Buehlmann (2009).
  if (traits.p_values_adjusted) {
    const auto count = static_cast<double>(candidates_.size());
    for (double& p : discovered_) p /= p < 1 ? count : 1;
  }
  discovered_ = adjust_p_values(discovered_, Adjustment::benjamini_hochberg);
  for (double& value : discovered_) value = at_most(value, settings.report.fdr_level);
}

double ReplicateView::p_value(Index row) const {
  const double given = get(row, Field::p_value);
  return std::isnan(given) && is_testable(result_->terms()[row]) ? 1 : given;
}

double ReplicateView::selected(Index row) const {
  for (const Field field : traits_->selects_by) {
    if (!std::isnan(get(row, field))) return get(row, field);
  }
  return is_candidate(result_->terms()[row]) ? 0 : kMissing;
}

Index ReplicateView::row_of_column(Index column) const {
  const std::vector<Term>& terms = result_->terms();
  return std::ranges::find_if(
             terms, [&](const Term& term) { return is_candidate(term) && term.first == column; }) -
         terms.begin();
}

std::vector<TermMeasure> term_measures(const StudySettings& settings) {
  constexpr FieldSet kEstimate = field_bit(Field::estimate);
  constexpr FieldSet kSe = field_bit(Field::se);
  constexpr FieldSet kInterval = field_bit(Field::lower) | field_bit(Field::upper);
  constexpr FieldSet kTest = field_bit(Field::p_value);
  constexpr FieldSet kCovariance = field_bit(Field::covariance);
  std::vector<TermMeasure> measures = {
      {.name = "mean_estimate", .needs = kEstimate, .value = field_value(Field::estimate)},
      {.name = "bias",
       .needs = kEstimate,
       .value = [](View view, Index row) { return view.error(row); },
       .needs_truth = true},
      {.name = "absolute_bias", .needs = kEstimate, .from_moments = absolute_bias},
      {.name = "absolute_bias_floor", .needs = kEstimate, .from_moments = absolute_bias_floor},
      {.name = "empirical_se", .needs = kEstimate, .from_moments = empirical_se},
      {.name = "mean_se", .needs = kSe, .value = field_value(Field::se)},
      {.name = "relative_se_error", .needs = kEstimate | kSe, .from_moments = relative_se_error},
      {.name = "mse",
       .needs = kEstimate,
       .value = [](View view, Index row) { return view.error(row) * view.error(row); },
       .needs_truth = true},
      {.name = "rmse", .needs = kEstimate, .from_moments = root_mean_square},
      {.name = "coverage",
       .needs = kInterval,
       .value = [](View view,
                   Index row) { return interval_holds(view, row, view.get(row, Field::truth)); },
       .indicator = true,
       .needs_truth = true},
      {.name = "bias_eliminated_coverage",
       .needs = kEstimate | kInterval,
       .value =
           [](View view, Index row) {
             return interval_holds(view, row, view.get(row, Field::truth) + view.moments(row).mean);
           },
       .indicator = true,
       .needs_truth = true},
      {.name = "interval_length",
       .needs = kInterval,
       .value =
           [](View view, Index row) {
             return view.get(row, Field::upper) - view.get(row, Field::lower);
           }},
  };
  for (const double level : settings.levels) {
    measures.push_back(
        {.name = rejection_name(level),
         .needs = kTest,
         .value = [level](View view, Index row) { return at_most(view.p_value(row), level); },
         .indicator = true});
  }
  measures.insert(
      measures.end(),
      {{.name = "no_p_value", .needs = kTest, .value = lacks_p_value, .indicator = true},
       {.name = "fdr_selection",
        .needs = kTest | field_bit(Field::p_adjusted),
        .value = [](View view, Index row) { return view.discovered(row); },
        .indicator = true},
       {.name = "fwer_selection",
        .needs = kTest | field_bit(Field::p_adjusted),
        .value = rejected_after_adjustment,
        .indicator = true},
       {.name = "selection_frequency",
        .needs = field_bit(Field::selection_frequency),
        .alternative = field_bit(Field::selected),
        .value = [](View view, Index row) { return view.selected(row); }},
       {.name = "importance",
        .needs = field_bit(Field::importance),
        .value = field_value(Field::importance)},
       {.name = "mean_covariance", .needs = kCovariance, .value = field_value(Field::covariance)},
       {.name = "empirical_covariance", .needs = kCovariance, .value = error_product}});
  add_flag_measures(measures);
  return measures;
}

std::vector<SetMeasure> set_measures() {
  return {
      {"containment", "signals",
       [](const Result& result, const MethodTraits&) { return result.has(Field::selected); },
       contains_signals, true},
      {"model_size", "all",
       [](const Result& result, const MethodTraits&) {
         return result.has(Field::selected) || result.has(Field::selection_frequency);
       },
       model_size},
      {"false_selections", "all",
       [](const Result& result, const MethodTraits&) { return result.has(Field::selected); },
       false_selections},
      {"fdr", "all",
       [](const Result& result, const MethodTraits&) {
         return result.has(Field::selected) || result.has(Field::p_value);
       },
       false_discovery_proportion},
      {"fwer", "all",
       [](const Result& result, const MethodTraits&) { return result.has(Field::p_adjusted); },
       any_false_rejection, true},
      {"auc", "all",
       [](const Result& result, const MethodTraits& traits) {
         return !roc_corners(result, traits).empty();
       },
       [](View view) { return area_under(roc_corners(view.result(), view.traits())); }},
  };
}

}  // namespace hdsim
