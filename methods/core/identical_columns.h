#pragma once

#include <functional>

#include "methods/core/hypothesis.h"
#include "methods/core/result.h"

namespace hdsim {

using ColumnTests = std::function<Result(const Dataset&, const InferenceOptions&)>;

/// Runs `test` with one column of each set that is identical but for its units, and gives that
/// column's row to all of the set. A hypothesis loses the equations that would need such columns
/// told apart. A set that has a forced column, or two of a subvector, is left as it is.
Result test_identical_columns_as_one(const Dataset& data, const InferenceOptions& inference,
                                     const ColumnTests& test);

}  // namespace hdsim
