#pragma once

#include "methods/core/wald.h"

namespace hdsim {

/// Ends the table of a splitting method: withholds the tests of rare columns, adjusts the others,
/// and gives each column the share of the splits that selected it.
Result finish_split_table(WaldTable& table, const Dataset& data, const InferenceOptions& inference,
                          const Vector& frequencies);

}  // namespace hdsim
