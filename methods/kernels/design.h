#pragma once

#include <vector>

#include "methods/kernels/rounded_columns.h"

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
  explicit Design(const Matrix& x);
  explicit Design(Matrix&&) = delete;

  [[nodiscard]] Index rows() const { return x_->rows(); }
  [[nodiscard]] Index columns() const { return x_->cols(); }
  [[nodiscard]] const Matrix& x() const { return *x_; }
  [[nodiscard]] const Scaling& scaling(Index column) const { return scalings_[column]; }
  [[nodiscard]] bool constant(Index column) const { return scalings_[column].scale == 0; }

  [[nodiscard]] const Indices& constant_columns() const { return constant_columns_; }
  /// The columns that are not constant.
  [[nodiscard]] Indices varying() const;

  [[nodiscard]] const RoundedColumns& rounded() const { return rounded_; }

 private:
  const Matrix* x_;
  std::vector<Scaling> scalings_;
  Indices constant_columns_;
  RoundedColumns rounded_;
};

}  // namespace hdsim
