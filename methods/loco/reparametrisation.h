#pragma once

#include "methods/core/hypothesis.h"

namespace hdsim {

/// A design in which a linear hypothesis fixes single coefficients (Cao 2020, section 2.3).
struct Reparametrisation {
  SharedColumns x{};
  /// Under the hypothesis, the coefficient of column pivots[r] is the value of its equation r.
  Indices pivots{};
};

/// Gaussian elimination on the hypothesis, with the same operations on its few columns.
Reparametrisation reparametrise(const SharedColumns& x, const Hypothesis& hypothesis);

}  // namespace hdsim
