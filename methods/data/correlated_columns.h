#pragma once

#include <vector>

#include "methods/core/dataset.h"
#include "methods/data/columns.h"

namespace hdsim {

/// For each of `columns`, up to `most` others whose correlation with it is at least `least` in
/// size, closest first. With many rows the candidates come from a short sketch of each column, so
/// one in a few thousand of those that only just reach `least` is missed. `least` is 0.8 or more.
std::vector<Indices> correlated_columns(const Columns& x, const Indices& columns, double least,
                                        Index most);

}  // namespace hdsim
