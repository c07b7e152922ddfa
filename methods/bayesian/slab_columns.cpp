#include "methods/bayesian/slab_columns.h"

#include <algorithm>
#include <cmath>

#include "methods/core/duplicates.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/glm.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// The forced columns that are neither constant nor combinations of earlier ones.
Indices independent_forced(const Dataset& data, const Design& design) {
  Indices kept;
  InverseFactor factor;
  Matrix earlier(design.rows(), std::ssize(data.forced));
  for (const Index j : data.forced) {
    if (design.constant(j)) continue;
    const Vector column = design.standardised(j);
    const Vector cross = earlier.leftCols(factor.size()).transpose().lazyProduct(column);
    if (!factor.append(cross.data(), column.squaredNorm(), 1e-9 * column.squaredNorm())) continue;
    earlier.col(std::ssize(kept)) = column;
    kept.push_back(j);
  }
  return kept;
}

// Each set of identical columns, or single column, that is free to enter a model.
std::vector<Indices> free_groups(const Dataset& data, const Design& design) {
  std::vector<Indices> groups;
  std::vector<bool> placed(design.columns());
  for (const Index j : data.forced) placed[j] = true;
  for (const Indices& set : identical_columns(*data.predictors())) {
    if (std::ranges::none_of(set, [&](Index j) { return placed[j] || design.constant(j); }))
      groups.push_back(set);
    for (const Index j : set) placed[j] = true;
  }
  for (const Index j : design.varying()) {
    if (!placed[j]) groups.push_back({j});
  }
  return groups;
}

}  // namespace

Vector unexplained(const Design& design, const Indices& forced, const Vector& y) {
  const Regression regression(design, Response(y));
  return fit_glm(regression, regression.model_matrix(forced)).residual.head(y.size());
}

SlabColumns::SlabColumns(const Dataset& data, const Design& design, const Vector& y)
    : rows_(design.rows()) {
  std::vector<Indices> groups{{}};
  const Indices forced = independent_forced(data, design);
  for (const Index j : forced) groups.push_back({j});
  fixed_ = std::ssize(groups);
  const std::vector<Indices> free = free_groups(data, design);
  const Vector left = unexplained(design, forced, y);
  std::vector<double> strengths;
  for (const Indices& group : free)
    strengths.push_back(std::abs(design.standardised(group[0]).dot(left)));
  for (const Index k : descending_order(strengths)) groups.push_back(free[k]);

  const auto n = static_cast<double>(rows_);
  const double shrinkage = std::sqrt((n - 1) / n);
  values_ = Matrix::Zero(padded(rows_), std::ssize(groups));
  for (const Indices& group : groups) {
    auto column = values_.col(std::ssize(list_)).head(rows_);
    column = group.empty() ? Vector(Vector::Ones(rows_))
                           : Vector(shrinkage * design.standardised(group[0]));
    list_.push_back(column.data());
    std::vector<Original>& originals = originals_.emplace_back();
    for (const Index j : group) {
      const bool reversed = j != group[0] && design.standardised(j).dot(column) < 0;
      originals.push_back({j, (reversed ? -shrinkage : shrinkage) / design.scaling(j).scale});
    }
  }
}

double SlabColumns::correlation(Index a, Index b) const {
  return dot(list_[a], list_[b], values_.rows()) / static_cast<double>(rows_ - 1);
}

}  // namespace hdsim
