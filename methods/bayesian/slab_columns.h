#pragma once

#include <vector>

#include "methods/data/design.h"

namespace hdsim {

/// What least squares on the intercept and the forced columns leaves of y.
Vector unexplained(const Design& design, const Indices& forced, const Vector& y);

/// The columns that the sampler works on: first the intercept and the forced ones, which are in
/// every model, and then one for each set of identical free columns. Each but the intercept has
/// mean 0 and variance 1.
class SlabColumns {
 public:
  /// The free columns are put in order of their correlation with `y`, so that the sampler's draws
  /// do not depend on the order in which the data list them.
  SlabColumns(const Dataset& data, const Design& design, const Vector& y);

  /// A column of the data, whose coefficient is `factor` times that of the column here.
  struct Original {
    Index column;
    double factor;
  };

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index count() const { return values_.cols(); }
  [[nodiscard]] Index fixed() const { return fixed_; }
  /// The columns, padded.
  [[nodiscard]] const Matrix& values() const { return values_; }
  [[nodiscard]] const std::vector<const double*>& list() const { return list_; }
  /// Empty for the intercept.
  [[nodiscard]] const std::vector<Original>& originals(Index j) const { return originals_[j]; }
  [[nodiscard]] double correlation(Index a, Index b) const;

 private:
  Index rows_;
  Index fixed_ = 0;
  Matrix values_;
  std::vector<const double*> list_;
  std::vector<std::vector<Original>> originals_;
};

}  // namespace hdsim
