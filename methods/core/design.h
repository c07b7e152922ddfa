#pragma once

#include <vector>

#include "methods/core/dataset.h"

namespace hdsim {

/// A column's mean and standard deviation (divisor n). A constant column has scale 0.
struct Scaling {
  double mean = 0;
  double scale = 0;
};

/// Centres and scales `values` in place. A constant column becomes zeros.
Scaling standardise(Eigen::Ref<Vector> values);

/// A copy of `x` with each column standardised.
Matrix standardised(const Matrix& x);

/// What all fits to one matrix share. It refers to the matrix, which must outlive it.
class Design {
 public:
  /// Columns per tile of the single-precision copy.
  static constexpr Index kTileWidth = 64;

  explicit Design(const Matrix& x);
  explicit Design(Matrix&&) = delete;

  [[nodiscard]] Index rows() const { return x_->rows(); }
  [[nodiscard]] Index columns() const { return x_->cols(); }
  [[nodiscard]] const Matrix& x() const { return *x_; }
  [[nodiscard]] const Scaling& scaling(Index column) const { return scalings_[column]; }
  [[nodiscard]] bool constant(Index column) const { return scalings_[column].scale == 0; }

  [[nodiscard]] Index tile_count() const { return tiles_.cols(); }
  /// Standardised columns in single precision, row by row. For screening only.
  [[nodiscard]] const float* tile(Index number) const { return tiles_.col(number).data(); }

 private:
  const Matrix* x_;
  std::vector<Scaling> scalings_;
  Eigen::MatrixXf tiles_;
};

}  // namespace hdsim
