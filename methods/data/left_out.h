#pragma once

#include "methods/core/matrix.h"
#include "methods/data/curvature.h"
#include "methods/data/resampling.h"
#include "methods/data/response.h"
#include "support/base/numbers.h"

namespace hdsim {

/// What a jackknife leaves out in turn where each turn takes a pass over all rows: each cluster, or
/// if those are many, each of 200 groups to which they are dealt in order.
Units jackknife_groups(const Units& clusters);

/// The derivatives of a loss without one group's rows, at a predictor that was fitted with them.
/// Vectors cover all rows, are padded, and are zero on those left out.
class LeftOut {
 public:
  LeftOut(const Response& response, const Vector& predictor, const Units& groups, Index group);

  /// The share of the rows that is left.
  [[nodiscard]] double share() const { return static_cast<double>(rows_.size()) / all_rows_; }
  [[nodiscard]] const Vector& gradient() const { return gradient_; }
  /// The information times a column.
  [[nodiscard]] Vector weigh(const double* column) const;
  /// The information of these padded columns.
  [[nodiscard]] Matrix information(const Matrix& columns) const;

 private:
  double all_rows_;
  Indices rows_;
  Response response_;
  Curvature curvature_;
  Vector gradient_;
};

/// Takes a row of estimates for each group left out, and returns columns whose cross products are
/// the jackknife's covariances.
Matrix jackknife_deviations(Matrix estimates);

}  // namespace hdsim
