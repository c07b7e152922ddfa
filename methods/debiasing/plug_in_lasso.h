#pragma once

#include "methods/data/subdesign.h"

namespace hdsim {

/// The lasso of Belloni, Chen, Chernozhukov and Hansen (2012). Its penalty comes from theory, with
/// a loading for each column that allows for unequal noise. Threads may share it.
class PlugInLasso {
 public:
  struct Selection {
    /// With the forced columns first.
    Indices columns{};
    /// Every column that played a part. Leaving out any other would change nothing.
    Indices involved{};
  };

  /// Each selection is taken to be among all of the design's columns but one.
  PlugInLasso(const Design& design, Indices forced);

  /// `response` is centred. `left_out` is a column, or -1.
  [[nodiscard]] Selection select(Subdesign& all, const Vector& response, Index left_out) const;

  /// The standardised columns.
  [[nodiscard]] const Matrix& x() const { return x_; }

 private:
  [[nodiscard]] Vector residual_on(const Indices& columns, const Vector& response) const;

  Matrix x_;
  Matrix squares_;
  Indices forced_;
  double lambda_;
};

}  // namespace hdsim
