#include "methods/splitting/calibration.h"

#include <algorithm>
#include <cmath>

#include <Eigen/Eigenvalues>

#include "methods/core/random.h"
#include "methods/kernels/inverse_factor.h"
#include "support/base/ordering.h"

namespace hdsim {

Indices reference_columns(Index columns, Seed seed) {
  // One column's ratio is known to about 30%, so this many give the mean to 2%.
  constexpr Index kEnough = 256;
  Indices chosen = Random(seed.with("reference columns")).permutation(columns);
  chosen.resize(std::min(columns, kEnough));
  std::ranges::sort(chosen);
  return chosen;
}

Calibration::Calibration(const std::vector<VarianceParts>& reference, double expected_ratio) {
  // The expected ratio counts as this many columns, so that with few columns none is its own floor.
  constexpr double kPriorColumns = 10;
  double sum = kPriorColumns * expected_ratio;
  std::vector<double> excesses;
  for (const auto& [jackknife, model, spread] : reference) {
    if (!std::isfinite(jackknife(0, 0) / model(0, 0))) continue;
    sum += jackknife(0, 0) / model(0, 0);
    excesses.push_back((spread[0] - jackknife(0, 0)) / model(0, 0));
  }
  usual_jackknife_ = sum / (kPriorColumns + static_cast<double>(excesses.size()));
  usual_excess_ = quantile(excesses, 0.5);
}

Matrix Calibration::covariance(const VarianceParts& parts) const {
  const auto& [jackknife, model, spread] = parts;
  if (!(jackknife(0, 0) > 0)) return jackknife;
  Matrix raised = at_least(jackknife, usual_jackknife_ * model);
  for (Index k = 0; k < spread.size(); ++k)
    raised(k, k) += std::fmax(spread[k] - jackknife(k, k) - usual_excess_ * model(k, k), 0);
  return raised;
}

Matrix at_least(const Matrix& covariance, const Matrix& floor) {
  const InverseFactor factor = InverseFactor::of(floor);
  if (factor.size() < floor.rows()) return covariance;
  if (floor.size() == 1) return covariance.cwiseMax(floor);
  // In coordinates where the floor is the identity, no eigenvalue may be below 1.
  const Matrix whiten = factor.lower();
  const Matrix whitened = whiten.lazyProduct(Matrix(covariance.lazyProduct(whiten.transpose())));
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(whitened);
  const Matrix root =
      Matrix(floor.lazyProduct(whiten.transpose())).lazyProduct(solver.eigenvectors()) *
      solver.eigenvalues().cwiseMax(1).cwiseSqrt().asDiagonal();
  return root.lazyProduct(root.transpose());
}

void RunningMean::add(const Matrix& values) {
  if (sums_.size() == 0) sums_ = counts_ = Matrix::Zero(values.rows(), values.cols());
  sums_.array() += values.array().isNaN().select(0, values.array());
  counts_.array() += (!values.array().isNaN()).cast<double>();
}

}  // namespace hdsim
