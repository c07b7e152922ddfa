#pragma once

#include <vector>

#include "methods/core/matrix.h"
#include "methods/data/partial_likelihood.h"
#include "support/base/numbers.h"

namespace hdsim {

/// Turns a Newton step of a Cox model into least squares. It maps columns X to columns A, and the
/// gradient to a vector e, such that A'A is the information and A'e is the score, exactly.
///
/// Going down the times, sets of rows are joined two at a time, and each join gives one row of A:
/// the difference of the two sets' risk-weighted means, times the root of its information.
class InformationRoot {
 public:
  /// `gradient` is the one that the likelihood set.
  InformationRoot(const PartialLikelihood& likelihood, const Vector& gradient);

  /// A column of A, with as many rows as the data.
  [[nodiscard]] Vector apply(const double* column) const;
  /// The column that `apply` maps to this one, but for a constant in each stratum.
  [[nodiscard]] Vector undo(const Vector& column) const;
  /// The vector e.
  [[nodiscard]] const Vector& residual() const { return residual_; }
  /// A row that is zero in e and in every column.
  [[nodiscard]] Index empty_row() const { return empty_row_; }

 private:
  // A set is named by the first row that it had. The join's row of A is that of the added set.
  struct Join {
    Index kept = 0;
    Index added = 0;
    double share = 0;  // The added set's, of the risk.
    double root = 0;
  };

  struct Set {
    Index row = -1;
    double risk = 0;
    double gradient = 0;
  };

  void join(Set& kept, const Set& added, double hazard, double square);

  std::vector<Join> joins_;
  Vector residual_;
  Index empty_row_;
};

}  // namespace hdsim
