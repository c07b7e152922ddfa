#include "methods/data/design.h"

namespace hdsim {

Design::Design(SharedColumns source)
    : source_(std::move(source)), rounded_(source_->rows(), source_->count()) {
  scalings_.reserve(columns());
  Vector column(rows());
  for (Index j = 0; j < columns(); ++j) {
    source_->read(j, column.data());
    scalings_.push_back(standardise(column));
    if (constant(j)) constant_columns_.push_back(j);
    rounded_.set(j, column);
  }
}

Matrix Design::standardised() const { return hdsim::standardised(*source_); }

Indices Design::varying() const {
  Indices found;
  for (Index j = 0; j < columns(); ++j) {
    if (!constant(j)) found.push_back(j);
  }
  return found;
}

}  // namespace hdsim
