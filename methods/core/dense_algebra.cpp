#include "methods/core/dense_algebra.h"

#include "methods/kernels/inverse_factor.h"

namespace hdsim {

Index definite_size(const Matrix& symmetric) { return InverseFactor::of(symmetric).size(); }

Matrix definite_inverse(const Matrix& definite) { return InverseFactor::of(definite).inverse(); }

}  // namespace hdsim
