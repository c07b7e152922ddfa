#pragma once

#include "methods/core/types.h"

namespace hdsim {

/// T(s, t) of Cao (2020): the s-norm over lambda of each coefficient's difference between two
/// paths, then the t-norm over coefficients.
struct PathNorm {
  double s = 1;
  double t = 1;

  friend bool operator==(const PathNorm&, const PathNorm&) = default;
};

inline constexpr PathNorm kT11{.s = 1, .t = 1};
inline constexpr PathNorm kT22{.s = 2, .t = 2};
inline constexpr PathNorm kTInfinity{.s = kInfinity, .t = kInfinity};

}  // namespace hdsim
