#pragma once

#include <Eigen/Core>

#include "support/base/numbers.h"

namespace hdsim {

template <typename Real>
using VectorOf = Eigen::Matrix<Real, Eigen::Dynamic, 1>;
template <typename Real>
using MatrixOf = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;

using Matrix = MatrixOf<double>;
using Vector = VectorOf<double>;

}  // namespace hdsim
