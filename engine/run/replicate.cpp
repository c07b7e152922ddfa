#include "engine/run/replicate.h"

#include <cmath>

#include <fmt/format.h>

#include "methods/core/duplicates.h"
#include "support/base/execution.h"
#include "support/system/start_error.h"
#include "support/system/stopwatch.h"

namespace hdsim {
namespace {

struct TermTruth {
  double value = kMissing;
  double null_true = kMissing;
};

TermTruth against_zero(double value) {
  return {value, std::isnan(value) ? kMissing : value == 0 ? 1.0 : 0.0};
}

TermTruth column_truth(const Truth& truth, Index column) {
  const TermTruth known = against_zero(truth.coefficients[column]);
  return known.null_true == 0 && !truth.sizes_known ? TermTruth{kMissing, 0} : known;
}

TermTruth hypothesis_truth(const Hypothesis& hypothesis, const Truth& truth) {
  const Vector involved = truth.coefficients(hypothesis.columns);
  if (involved.hasNaN()) return {};
  if (!truth.sizes_known && !involved.isZero(0)) {
    // Without sizes, all that can be judged is whether these columns are all zero.
    const bool all_zero =
        hypothesis.values.isZero(0) && hypothesis.values.size() == involved.size();
    return {kMissing, all_zero ? 0 : kMissing};
  }
  const Vector sides = hypothesis.contrasts.lazyProduct(involved);
  const bool holds =
      (sides - hypothesis.values).norm() <= 1e-12 * hypothesis.contrasts.norm() * involved.norm();
  return {sides.size() == 1 ? sides[0] : kMissing, holds ? 1.0 : 0.0};
}

TermTruth truth_of(const Term& term, const Method& method, const Truth& truth) {
  if (truth.coefficients.size() > 0) {
    if (term.kind == TermKind::column) return column_truth(truth, term.first);
    if (term.kind == TermKind::intercept) return against_zero(truth.intercept);
    if (term.kind == TermKind::hypothesis)
      return hypothesis_truth(method.hypotheses[term.first], truth);
  } else if (term.kind == TermKind::edge || term.kind == TermKind::diagonal) {
    return against_zero((method.targets_covariance
                             ? truth.graph.covariance
                             : truth.graph.precision)(term.first, term.second));
  }
  return {};
}

void attach_truth(const Method& method, const Truth& truth, Result& result) {
  for (Index row = 0; row < result.size(); ++row) {
    const auto [value, null_true] = truth_of(result.terms()[row], method, truth);
    result.set(row, Field::truth, value);
    result.set(row, Field::null_true, null_true);
  }
}

Result with_names(const Result& result, const std::vector<std::string>& names) {
  Result renamed;
  for (Term term : result.terms()) {
    if (term.kind != TermKind::intercept && term.kind != TermKind::hypothesis)
      term.name = names.at(term.first) + (term.second < 0 ? "" : ":" + names.at(term.second));
    renamed.add(std::move(term));
  }
  for (const auto& [field, values] : result.fields()) {
    for (Index row = 0; row < result.size(); ++row) renamed.set(row, field, values[row]);
  }
  for (const std::string& note : result.notes()) renamed.note(note);
  for (const Extra& extra : result.extras()) renamed.set_extra(extra);
  return renamed;
}

template <typename Work>
std::string failure_of(const Work& work) {
  try {
    work();
    return "";
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const Cancelled&) {
    throw;
  } catch (const StartError&) {
    throw;
  } catch (const std::exception& error) {
    return *error.what() != '\0' ? error.what() : "an error with no message";
  }
}

}  // namespace

std::vector<Outcome> run_replicate(const Plan& plan, const std::vector<SeriesPlace>& series,
                                   Index replicate, std::vector<std::string>* warnings) {
  const Scenario& scenario = plan.scenarios[plan.cells[series[0].cell].scenario];
  Sample sample;
  const std::string no_data = failure_of([&] { sample = scenario.generate_view(replicate); });
  if (warnings != nullptr) *warnings = sample.warnings;
  const std::vector<std::string> names =
      scenario.details().runs_command ? scenario.stored_names() : std::vector<std::string>();
  Indices support;
  for (Index j = 0; j < sample.truth.coefficients.size(); ++j) {
    if (sample.truth.coefficients[j] != 0) support.push_back(j);
  }
  std::map<std::string, SharedWork> shared;
  std::vector<Outcome> outcomes;
  for (const auto& [cell, position] : series) {
    const Series& described = plan.outline.cells[cell].series[position];
    const Method& method = plan.cells[cell].methods[position];
    Outcome outcome{.replicate = replicate, .failure = no_data};
    // The stream ignores the options, so a sweep over them compares on the same resamples.
    RunContext context{.seed = scenario.replicate_seed(replicate).with(described.method),
                       .support = support,
                       .shared = &shared,
                       .attachment = &sample.attachment,
                       .draw_test_rows = sample.draw_test_rows};
    // To count this as a failed fit would blame the method for the generator's data.
    if (!sample.attachment.oddity.empty() && !described.runs_command())
      throw StartError(fmt::format(
          "{}. Only a method of your own can take such data, and '{}' is one of hdsim's",
          sample.attachment.oddity, described.label));
    const Stopwatch watch;
    if (no_data.empty())
      outcome.failure = failure_of([&] { outcome.result = method.run(sample.data, context); });
    outcome.seconds = watch.seconds() + context.borrowed_seconds - context.overhead_seconds;
    if (outcome.failure.empty() && scenario.simulated())
      attach_truth(method, sample.truth, outcome.result);
    if (outcome.failure.empty() && scenario.details().reads_data_file)
      flag_duplicate_columns(sample.data, outcome.result);
    if (!names.empty() && names != sample.data.names)
      outcome.result = with_names(outcome.result, names);
    outcomes.push_back(std::move(outcome));
  }
  return outcomes;
}

}  // namespace hdsim
