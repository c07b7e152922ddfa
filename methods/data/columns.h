#pragma once

#include <map>
#include <memory>

#include "methods/core/matrix.h"

namespace hdsim {

/// A source of predictors, which gives them a column at a time however it holds them. Several
/// threads read it at once.
class Columns {
 public:
  Columns(Index rows, Index count) : rows_(rows), count_(count) {}
  Columns(const Columns&) = delete;
  Columns& operator=(const Columns&) = delete;
  Columns(Columns&&) = delete;
  Columns& operator=(Columns&&) = delete;
  virtual ~Columns() = default;

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index count() const { return count_; }

  /// Writes all of column j to `out`.
  virtual void read(Index j, double* out) const = 0;
  /// Writes its values in these rows.
  virtual void read(Index j, const Indices& rows, double* out) const = 0;

  /// The column where it lies, or null if it is not held as plain numbers.
  [[nodiscard]] virtual const double* stored(Index /*j*/) const { return nullptr; }

  [[nodiscard]] Vector column(Index j) const;
  /// A dense copy, for the methods that need the whole matrix at once.
  [[nodiscard]] Matrix matrix() const;

 private:
  Index rows_;
  Index count_;
};

using SharedColumns = std::shared_ptr<const Columns>;

/// A view of values that lie column after column. The values must outlive the view.
SharedColumns view_of(const double* values, Index rows, Index count);
SharedColumns view_of(const Matrix& x);
SharedColumns view_of(Matrix&&) = delete;

/// A view of these columns of `source`, in this order.
SharedColumns chosen_columns(SharedColumns source, Indices chosen);

/// A view of `source` with other values in some columns. Empty values mean zeros, which hide a
/// column from every fit and leave the others their numbers. The number just past the last column
/// adds one.
SharedColumns with_replaced(SharedColumns source, std::map<Index, Vector> replaced);

}  // namespace hdsim
