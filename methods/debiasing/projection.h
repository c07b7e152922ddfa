#pragma once

#include "methods/core/dataset.h"

namespace hdsim {

/// Orthonormal columns that span these columns of `x`.
Matrix orthonormal_basis(const Matrix& x, const Indices& columns);

/// What is left of `values` after regression on such a basis; exactly zero if they lie in its span.
Vector outside_span(const Matrix& basis, const Vector& values);

/// What is left of each column of `x` after regression on its `columns`. A column in their span
/// becomes exactly zero.
Matrix residuals_on(Matrix x, const Indices& columns);

}  // namespace hdsim
