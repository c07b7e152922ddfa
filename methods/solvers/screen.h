#pragma once

#include <span>
#include <vector>

#include "methods/solvers/path_solver.h"

namespace hdsim {

/// Finds the columns that may break the optimality condition |x_j . r| / n <= lambda * weight_j,
/// and never misses one. It keeps rough correlations with an earlier residual; by Cauchy-Schwarz
/// these bound the present ones, until the residual has turned so far that a refresh is cheaper.
template <typename Real>
class BasicScreen {
 public:
  BasicScreen(Subsample& subsample, const PenalisedProblem& problem);

  /// Leaves a column out of the search, as when it is in the model.
  void hide(Index column) { weights_[column] = std::numeric_limits<float>::infinity(); }
  void show(Index column, double weight) { weights_[column] = static_cast<float>(weight); }

  /// Makes suspects() a superset of the visible columns that reach the bound at `residual`.
  void search(const VectorOf<Real>& residual, double lambda);

  [[nodiscard]] std::span<const Index> suspects() const { return {suspects_.data(), count_}; }

  /// The suspects' exact x_j . vector / n.
  std::span<const Real> correlate(const VectorOf<Real>& vector);

  /// The largest |x_j . residual| / (n * weight_j) over visible columns of positive weight.
  double largest_ratio(const VectorOf<Real>& residual, const PenalisedProblem& problem);

 private:
  double centre(const VectorOf<Real>& residual);
  void refresh(double size);
  std::size_t mark(double along, double across, double lambda);

  Subsample* subsample_;
  std::vector<float> weights_;
  VectorOf<Real> ones_, centred_;
  VectorOf<Real> reference_;  // The earlier residual, scaled to mean square 1.
  std::vector<float> correlations_;
  double rounding_error_ = 0;
  std::vector<std::uint64_t> marks_;  // A bit for each column.
  Indices suspects_;
  std::vector<const Real*> columns_;
  std::vector<Real> exact_;
  std::size_t count_ = 0;
  std::size_t count_at_refresh_ = 0;
};

using Screen = BasicScreen<double>;

}  // namespace hdsim
