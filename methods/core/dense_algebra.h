#pragma once

// The kernels' work on whole matrices, for code that may not depend on the width of the processor's
// vectors.

#include "methods/core/matrix.h"
#include "methods/core/types.h"

namespace hdsim {

/// How many leading rows and columns of a symmetric matrix form a positive definite one.
Index definite_size(const Matrix& symmetric);

Matrix definite_inverse(const Matrix& definite);

/// out += a * b'
void add_outer_product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b,
                       Eigen::Ref<Matrix> out);

}  // namespace hdsim
