#include "methods/data/design.h"

#include <map>

#include "support/base/execution.h"
#include "support/base/ordering.h"

namespace hdsim {

namespace {

// Each stratum has its own baseline hazard, which absorbs any such column.
SharedColumns without_stratum_constants(const Dataset& data) {
  SharedColumns source = data.predictors();
  if (data.strata.empty()) return source;
  std::map<Index, Index> first_of_stratum;
  Indices first_rows;
  for (Index i = 0; i < data.rows(); ++i)
    first_rows.push_back(first_of_stratum.try_emplace(data.strata[i], i).first->second);
  std::map<Index, Vector> hidden;
  for (Index j = 0; j < source->count(); ++j) {
    const Vector column = source->column(j);
    Index i = 0;
    while (i < column.size() && column[i] == column[first_rows[i]]) ++i;
    if (i == column.size()) hidden[j] = {};
  }
  return with_replaced(source, std::move(hidden));
}

}  // namespace

Design::Design(const Dataset& data) : Design(without_stratum_constants(data), data.weights) {}

Design::Design(SharedColumns source, const Vector& weights)
    : source_(std::move(source)), weights_(weights), rounded_(source_->rows(), source_->count()) {
  const Vector rescaled = weights.size() == 0 ? weights : this->weights(first_indices(rows()));
  scalings_.reserve(columns());
  Vector column(rows());
  for (Index j = 0; j < columns(); ++j) {
    if (j % RoundedColumns::kTileWidth == 0) check_cancelled();
    source_->read(j, column.data());
    scalings_.push_back(standardise(column, rescaled));
    if (constant(j)) constant_columns_.push_back(j);
    if (rescaled.size() > 0) standardise(column);
    rounded_.set(j, column);
  }
}

Vector Design::weights(const Indices& rows) const {
  if (weights_.size() == 0) return {};
  Vector some = weights_(rows);
  some /= some.maxCoeff();
  return some / some.mean();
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
