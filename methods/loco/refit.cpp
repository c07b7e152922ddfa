#include "methods/loco/refit.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "methods/core/wald.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// A screened-out column is reported as one that never enters the path.
void add_screened_out(const Result& screening, Index j, const Result& refitted, Result& result) {
  const Index row = result.add(screening.terms()[j]);
  if (std::isnan(screening.get(j, Field::statistic))) return;
  for (const Field field : {Field::statistic, Field::importance, Field::selected, Field::p_value}) {
    if (refitted.has(field)) result.set(row, field, field == Field::p_value ? 1 : 0);
  }
}

Result among_all_columns(const Result& screening, const Indices& kept, const Result& refitted) {
  Result result;
  for (Index j = 0; j < screening.size(); ++j) {
    const Index k = position_of(kept, j);
    if (k == std::ssize(kept)) {
      add_screened_out(screening, j, refitted, result);
      continue;
    }
    result.flag(result.add(screening.terms()[j]), refitted.terms()[k].flags);
    for (const auto& [field, values] : refitted.fields()) result.set(j, field, values[k]);
    if (refitted.has(Field::selected))
      result.set(j, Field::selected, screening.get(j, Field::selected));
  }
  for (const Note& note : refitted.typed_notes()) result.note(note);
  return result;
}

// Norms that screen in the same columns share one refit. `refit` gets those columns.
template <typename Refit>
std::vector<Result> refit_each_norm(const std::vector<Result>& screenings, const Indices& always,
                                    const Refit& refit) {
  std::vector<Result> results;
  std::vector<Result> refitted;
  Indices previous;
  for (std::size_t k = 0; k < screenings.size(); ++k) {
    Indices kept = joined(selected_columns(screenings[k]), always);
    const std::size_t count = kept.size();
    // A path needs a column. This one has been screened out, and stays so in the result.
    if (kept.empty()) kept = {0};
    std::ranges::sort(kept);
    if (kept != previous) refitted = refit(kept);
    previous = kept;
    const bool by_column = refitted[k].terms()[0].kind == TermKind::column;
    Result& result = results.emplace_back(
        by_column ? among_all_columns(screenings[k], count == 0 ? Indices() : kept, refitted[k])
                  : refitted[k]);
    result.note(fmt::format("refitted on the {} of {} columns that were screened in", count,
                            screenings[k].size()));
  }
  return results;
}

}  // namespace

Dataset with_only_columns(const Dataset& data, const Indices& columns) {
  Dataset part = data.view();
  part.columns = chosen_columns(part.columns, columns);
  part.design_cache.reset();
  part.names.clear();
  for (const Index j : columns) part.names.push_back(data.names[j]);
  for (Index& j : part.forced) j = position_of(columns, j);
  return part;
}

Indices selected_columns(const Result& result) {
  Indices columns;
  for (Index row = 0; row < result.size(); ++row) {
    if (result.terms()[row].kind == TermKind::column && result.get(row, Field::selected) == 1)
      columns.push_back(result.terms()[row].first);
  }
  return columns;
}

std::vector<Result> loco_after_screening(const Dataset& data, LocoOptions options, Seed seed) {
  options.refit = false;
  LocoOptions screening = options;
  screening.permutations = 0;
  return refit_each_norm(loco(data, screening, seed), {}, [&](const Indices& kept) {
    return loco(with_only_columns(data, kept), options, seed);
  });
}

std::vector<Result> loco_test_after_screening(const Dataset& data, LocoTestOptions options,
                                              Seed seed) {
  options.refit = false;
  Indices tested;
  for (const Hypothesis& hypothesis : options.hypotheses) {
    validate_columns(data, hypothesis.columns, "a hypothesis");
    tested = joined(std::move(tested), hypothesis.columns);
  }
  const LocoOptions screening{
      .norms = options.norms, .mixing = options.mixing, .keep = options.keep};
  std::vector<Result> results =
      refit_each_norm(loco(data, screening, seed), tested, [&](const Indices& kept) {
        LocoTestOptions own = options;
        for (Hypothesis& hypothesis : own.hypotheses) {
          for (Index& j : hypothesis.columns) j = position_of(kept, j);
        }
        return loco_test(with_only_columns(data, kept), own, seed);
      });
  for (Result& result : results) {
    result.warn(
        "the same rows chose the columns and tested them, and the bootstrap does not "
        "repeat that choice, so the p-values can be too small");
  }
  return results;
}

}  // namespace hdsim
