#pragma once

#include <vector>

#include "methods/core/dataset.h"
#include "methods/data/scaling.h"
#include "methods/kernels/rounded_columns.h"

namespace hdsim {

/// The predictors as every fit reads them, with what all fits to them share. The data or the matrix
/// must outlive the design.
class Design {
 public:
  /// Columns are standardised by these weights of the rows, if there are any.
  explicit Design(SharedColumns source, const Vector& weights = {});
  /// A column that is constant within every stratum counts as constant.
  explicit Design(const Dataset& data);
  explicit Design(const Matrix& x) : Design(view_of(x)) {}
  explicit Design(Dataset&&) = delete;
  explicit Design(Matrix&&) = delete;

  [[nodiscard]] Index rows() const { return source_->rows(); }
  [[nodiscard]] Index columns() const { return source_->count(); }
  /// Writes a column's values in these rows, on their original scale.
  void read(Index j, const Indices& rows, double* out) const { source_->read(j, rows, out); }
  [[nodiscard]] Vector column(Index j) const { return source_->column(j); }
  [[nodiscard]] Vector standardised(Index j) const { return standardised_column(*source_, j); }
  /// Dense copies, for the methods that need the whole matrix at once.
  [[nodiscard]] Matrix matrix() const { return source_->matrix(); }
  [[nodiscard]] Matrix standardised() const;
  [[nodiscard]] const Scaling& scaling(Index column) const { return scalings_[column]; }
  [[nodiscard]] bool constant(Index column) const { return scalings_[column].scale == 0; }

  [[nodiscard]] const Indices& constant_columns() const { return constant_columns_; }
  /// The columns that are not constant.
  [[nodiscard]] Indices varying() const;

  /// The weights of some rows, rescaled to a mean of 1. Empty if the design has none.
  [[nodiscard]] Vector weights(const Indices& rows) const;
  /// These are standardised without weights.
  [[nodiscard]] const RoundedColumns& rounded() const { return rounded_; }

 private:
  SharedColumns source_;
  Vector weights_;
  std::vector<Scaling> scalings_;
  Indices constant_columns_;
  RoundedColumns rounded_;
};

}  // namespace hdsim
