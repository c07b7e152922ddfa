#include "methods/kernels/design.h"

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

Matrix standardised(const Matrix& x) {
  Matrix result = x;
  for (Index j = 0; j < x.cols(); ++j) standardise(result.col(j));
  return result;
}

Design::Design(const Matrix& x) : x_(&x), rounded_(x.rows(), x.cols()) {
  scalings_.reserve(x.cols());
  Vector column(x.rows());
  for (Index j = 0; j < x.cols(); ++j) {
    column = x.col(j);
    scalings_.push_back(standardise(column));
    if (constant(j)) constant_columns_.push_back(j);
    rounded_.set(j, column);
  }
}

Indices Design::varying() const {
  Indices found;
  for (Index j = 0; j < columns(); ++j) {
    if (!constant(j)) found.push_back(j);
  }
  return found;
}

}  // namespace hdsim
