#pragma once

#include <array>
#include <span>
#include <vector>

#include "methods/solvers/path_solver.h"

namespace hdsim {

/// Finds the columns that may break the optimality condition |x_j . r| / n <= lambda * factor_j,
/// and never misses one. It keeps rough correlations with a few earlier residuals. By
/// Cauchy-Schwarz these bound the present ones, until the residual has strayed so far from their
/// span that a refresh is cheaper.
template <typename Real>
class BasicViolationSearch {
 public:
  BasicViolationSearch(Subdesign& subdesign, const PenalisedProblem& problem);

  /// Leaves a column out of the search, as when it is in the model.
  void hide(Index column) { factors_[column] = std::numeric_limits<float>::infinity(); }
  void show(Index column, double factor) {
    factors_[column] = static_cast<float>(factor) * (spreads_->empty() ? 1 : (*spreads_)[column]);
  }

  /// Makes suspects() a superset of the visible columns that reach the bound at `residual`.
  void run(const VectorOf<Real>& residual, double lambda);

  [[nodiscard]] std::span<const Index> suspects() const { return {suspects_.data(), count_}; }

  /// The suspects' exact x_j . vector / n.
  std::span<const Real> correlate(const VectorOf<Real>& vector);

  /// The largest |x_j . residual| / (n * factor_j) over visible columns of positive factor.
  double largest_ratio(const VectorOf<Real>& residual, const PenalisedProblem& problem);

 private:
  // A path bends slowly, so the last few residuals predict the next far better than one does.
  static constexpr Index kReferences = 3;
  using Shares = Eigen::Matrix<double, kReferences, 1>;

  double centre(const VectorOf<Real>& residual);
  void refresh(double size);
  std::size_t mark(const Shares& shares, double across, double lambda);
  std::size_t mark_from_references(double size, double lambda);
  void list_marked();

  Subdesign* subdesign_;
  const std::vector<float>* spreads_;
  // Each penalty factor, on the scale of the rough correlations.
  VectorOf<float> factors_;
  VectorOf<Real> ones_, centred_;
  // The earlier residuals, latest first and scaled to mean square 1, and the columns' correlations
  // with them. Those not yet seen are zero and empty.
  MatrixOf<Real> references_;
  std::array<std::vector<float>, kReferences> correlations_;
  Eigen::Matrix<double, kReferences, kReferences> inverse_overlaps_;
  double rounding_error_ = 0;
  std::vector<std::uint64_t> marks_;  // A bit for each column.
  Indices suspects_;
  std::vector<const Real*> columns_;
  std::vector<Real> exact_;
  std::size_t count_ = 0;
  std::size_t count_at_refresh_ = 0;
};

using ViolationSearch = BasicViolationSearch<double>;

}  // namespace hdsim
