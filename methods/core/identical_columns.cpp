#include "methods/core/identical_columns.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/core/design_cache.h"
#include "methods/core/duplicates.h"
#include "methods/data/design.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

/// A column that equals `slope` times the column `original`, plus a constant.
struct ExactCopy {
  Index original;
  double slope;
};

using ExactCopies = std::map<Index, ExactCopy>;

ExactCopies exact_copies(const Dataset& data, const Indices& subvector) {
  const auto sets = cached<std::vector<Indices>>(data.design_cache.get(), "identical columns", [&] {
    return identical_columns(*data.predictors());
  });
  ExactCopies copies;
  for (const Indices& set : *sets) {
    const auto among = [&](const Indices& columns) {
      return std::ranges::count_if(set, [&](Index j) { return contains(columns, j); });
    };
    if (among(data.forced) > 0 || among(subvector) > 1) continue;
    const Index original =
        among(subvector) == 0 ? set[0] : *std::ranges::find_first_of(set, subvector);
    Vector own = data.column(original);
    const double scale = standardise(own).scale;
    for (const Index j : set) {
      if (j == original) continue;
      Vector other = data.column(j);
      const double ratio = standardise(other).scale / scale;
      copies[j] = {original, std::copysign(ratio, own.dot(other))};
    }
  }
  return copies;
}

// Spends one equation to take an unknown out of the rest. Entries up to `rounding` count as zero.
void eliminate(Index unknown, double rounding, Hypothesis& hypothesis) {
  Matrix& contrasts = hypothesis.contrasts;
  Index pivot = 0;
  if (contrasts.rows() == 0 || contrasts.col(unknown).cwiseAbs().maxCoeff(&pivot) <= rounding)
    return;
  Indices kept = first_indices(contrasts.rows());
  std::erase(kept, pivot);
  for (const Index row : kept) {
    const double share = contrasts(row, unknown) / contrasts(pivot, unknown);
    contrasts.row(row) -= share * contrasts.row(pivot);
    hypothesis.values[row] -= share * hypothesis.values[pivot];
  }
  contrasts = contrasts(kept, Eigen::indexing::all).eval();
  hypothesis.values = hypothesis.values(kept).eval();
}

// What the hypothesis says of each set's total effect; nothing if it only divides that up.
std::optional<Hypothesis> estimable_part(Hypothesis hypothesis, const ExactCopies& copies) {
  Indices originals;
  Indices places;
  for (Index k = 0; k < std::ssize(hypothesis.columns); ++k) {
    const Index j = hypothesis.columns[k];
    const ExactCopy copy = copies.contains(j) ? copies.at(j) : ExactCopy{j, 1};
    hypothesis.contrasts.col(k) /= copy.slope;
    if (!contains(originals, copy.original)) {
      originals.push_back(copy.original);
      places.push_back(k);
      continue;
    }
    const double rounding = 1e-6 * hypothesis.contrasts.col(k).norm();
    hypothesis.contrasts.col(k) -=
        hypothesis.contrasts.col(places[position_of(originals, copy.original)]);
    eliminate(k, rounding, hypothesis);
  }
  if (hypothesis.contrasts.rows() == 0) return std::nullopt;
  hypothesis.columns = originals;
  hypothesis.contrasts = hypothesis.contrasts(Eigen::indexing::all, places).eval();
  return hypothesis;
}

void share_rows(const ExactCopies& copies, Result& result) {
  std::map<Index, Index> row_of;
  for (Index row = 0; row < result.size(); ++row) {
    if (result.terms()[row].kind == TermKind::column) row_of[result.terms()[row].first] = row;
  }
  for (const auto& [column, copy] : copies) {
    if (!row_of.contains(column)) continue;
    const Index row = row_of.at(column);
    const Index source = row_of.at(copy.original);
    const auto value = [&](Field field) { return result.get(source, field); };
    const auto set = [&](Field field, double own) {
      if (result.has(field)) result.set(row, field, own);
    };
    for (const auto& [field, values] : result.fields()) set(field, values[source]);
    set(Field::estimate, value(Field::estimate) / copy.slope);
    set(Field::se, value(Field::se) / std::abs(copy.slope));
    set(Field::lower, value(copy.slope > 0 ? Field::lower : Field::upper) / copy.slope);
    set(Field::upper, value(copy.slope > 0 ? Field::upper : Field::lower) / copy.slope);
    result.flag(source, Flag::duplicate);
    result.clear_flags(row);
    result.flag(row, result.terms()[source].flags);
  }
}

std::string equalities(const Dataset& data, const Hypothesis& hypothesis,
                       const ExactCopies& copies) {
  std::map<Index, std::vector<std::string>> sets;
  for (const Index j : hypothesis.columns)
    sets[copies.contains(j) ? copies.at(j).original : j].push_back(data.names[j]);
  std::vector<std::string> parts;
  for (const auto& [original, names] : sets) {
    if (names.size() > 1) parts.push_back(fmt::format("{}", fmt::join(names, " = ")));
  }
  return fmt::format("{}", fmt::join(parts, " and "));
}

// `tested` is how many of the hypothesis's equations were left.
void report_lost_equations(const Hypothesis& hypothesis, Index tested, const std::string& cause,
                           Index row, Result& result) {
  for (const Field field : {Field::estimate, Field::se, Field::lower, Field::upper})
    result.set(row, field, kMissing);
  if (tested == 0) {
    for (const Field field : {Field::statistic, Field::p_value, Field::df})
      result.set(row, field, kMissing);
    result.clear_flags(row);
  }
  result.flag(row, Flag::duplicate);
  result.warn(
      fmt::format("the data have {} but for their units, so {} of the {} equations of '{}' can be "
                  "tested",
                  cause, tested, hypothesis.contrasts.rows(), hypothesis.label));
}

}  // namespace

Result test_identical_columns_as_one(const Dataset& data, const InferenceOptions& inference,
                                     const ColumnTests& test) {
  validate(data, kWeightsAndClusters);
  const ExactCopies copies = exact_copies(data, inference.subvector);
  if (copies.empty()) return test(data, inference);
  std::map<Index, Vector> hidden;
  for (const auto& entry : copies) hidden[entry.first] = {};
  Dataset distinct = data.view();
  distinct.columns = with_replaced(distinct.columns, std::move(hidden));
  if (data.design_cache) {
    distinct.design_cache = data.design_cache->get<DesignCache>(
        fmt::format("distinct columns {}", fmt::join(inference.subvector, " ")),
        [] { return DesignCache(); });
  }
  InferenceOptions asked = inference;
  for (const Index j : inference.terms) {
    if (copies.contains(j)) asked.terms = joined(asked.terms, {copies.at(j).original});
  }
  Indices tested;
  for (Hypothesis& hypothesis : asked.hypotheses) {
    const std::optional<Hypothesis> part = estimable_part(hypothesis, copies);
    tested.push_back(part ? part->contrasts.rows() : 0);
    if (part) hypothesis = *part;
  }
  Result result = test(distinct, asked);
  share_rows(copies, result);
  for (Index row = result.size() - 1; row >= 0; --row) {
    const Index first = result.terms()[row].first;
    const TermKind kind = result.terms()[row].kind;
    if (kind == TermKind::column && !inference.terms.empty() && !contains(inference.terms, first))
      result.erase(row);
    if (kind != TermKind::hypothesis) continue;
    const Hypothesis& whole = inference.hypotheses[first];
    if (tested[first] < whole.contrasts.rows())
      report_lost_equations(whole, tested[first], equalities(data, whole, copies), row, result);
  }
  result.note("identical columns are tested as one, and each is given their whole effect");
  return result;
}

}  // namespace hdsim
