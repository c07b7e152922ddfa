#pragma once

#include "methods/core/dataset.h"

namespace hdsim {

/// What is left of each column of `x` after regression on its `columns`. A column in their span
/// becomes exactly zero.
Matrix residuals_on(const Matrix& x, const Indices& columns);

}  // namespace hdsim
