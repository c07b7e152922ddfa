#pragma once

#include <optional>

#include "methods/core/dataset.h"

namespace hdsim {

/// Minimises m'Sm / 2 - m_i + mu * |m|_1 by coordinate descent, for a correlation matrix S. Gives
/// nothing unless the solution changes by under `settled`, relatively, between sweeps k and 2k
/// within `sweeps`: at too small a mu the problem is unbounded, and the iterates drift steadily.
std::optional<Vector> inverse_row_at(const Matrix& correlation, Index i, double mu, int sweeps = 50,
                                     double settled = 0.01);

/// The row at the smallest mu that settles, searching from `start` by factors of 1.3, nine times
/// at most.
std::optional<Vector> inverse_row(const Matrix& correlation, Index i, double start);

}  // namespace hdsim
