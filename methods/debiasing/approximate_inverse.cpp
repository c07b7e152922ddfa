#include "methods/debiasing/approximate_inverse.h"

#include <cmath>

#include "support/base/execution.h"

namespace hdsim {

std::optional<Vector> inverse_row_at(const Matrix& correlation, Index i, double mu, int sweeps,
                                     double settled) {
  const Index p = correlation.cols();
  Vector row = Vector::Zero(p);
  Vector gradient = Vector::Unit(p, i);
  Vector earlier;
  for (int sweep = 1, comparison = 1; comparison <= sweeps; ++sweep) {
    check_cancelled();
    for (Index step = 0; step < p; ++step) {
      const Index j = step + i < p ? step + i : step + i - p;
      const double target = gradient[j] + row[j];
      const double value = std::abs(target) > mu ? target - std::copysign(mu, target) : 0;
      if (value == row[j]) continue;
      gradient -= (value - row[j]) * correlation.col(j);
      row[j] = value;
    }
    if (sweep < comparison) continue;
    if (sweep > 1 && (row - earlier).norm() <= settled * earlier.norm()) return row;
    earlier = row;
    comparison *= 2;
  }
  return std::nullopt;
}

std::optional<Vector> inverse_row(const Matrix& correlation, Index i, double start) {
  constexpr double kFactor = 1.3;
  constexpr int kTries = 9;
  // At mu = 1 the row is zero.
  double mu = std::min(start, 0.9);
  std::optional<Vector> row = inverse_row_at(correlation, i, mu);
  const bool falling = row.has_value();
  for (int attempt = 1; attempt < kTries; ++attempt) {
    mu = falling ? mu / kFactor : std::min(mu * kFactor, 0.9);
    std::optional<Vector> next = inverse_row_at(correlation, i, mu);
    if (next) row = next;
    if (next.has_value() != falling) break;
  }
  return row;
}

}  // namespace hdsim
