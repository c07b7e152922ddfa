#include "methods/data/scaling.h"

#include <cmath>

namespace hdsim {

Scaling standardise(Eigen::Ref<Vector> values) {
  // Shifting by a member first makes a constant column exactly zero, whatever its value.
  const double first = values[0];
  values.array() -= first;
  const double shift = values.mean();
  values.array() -= shift;
  const double scale = std::sqrt(values.squaredNorm() / static_cast<double>(values.size()));
  if (scale <= 1e-14 * std::abs(first) || scale < 1e-150) {
    values.setZero();
    return {.mean = first + shift, .scale = 0};
  }
  values *= 1 / scale;
  return {.mean = first + shift, .scale = scale};
}

Scaling standardise(Eigen::Ref<Vector> values, const Vector& weights) {
  const Scaling plain = standardise(values);
  if (weights.size() == 0 || plain.scale == 0) return plain;
  const auto n = static_cast<double>(values.size());
  const double shift = weights.dot(values) / n;
  values.array() -= shift;
  const double ratio = std::sqrt(weights.dot(values.cwiseAbs2()) / n);
  values *= 1 / ratio;
  return {.mean = plain.mean + shift * plain.scale, .scale = ratio * plain.scale};
}

Vector standardised_column(const Columns& x, Index j) {
  Vector column = x.column(j);
  standardise(column);
  return column;
}

Matrix standardised(const Columns& x) {
  Matrix result = x.matrix();
  for (Index j = 0; j < result.cols(); ++j) standardise(result.col(j));
  return result;
}

}  // namespace hdsim
