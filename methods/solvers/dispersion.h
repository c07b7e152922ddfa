#pragma once

#include "methods/core/result.h"
#include "methods/data/design.h"

namespace hdsim {

/// For a test that takes a count's variance to be its mean. Fits the Poisson regression on
/// `columns`, and if the counts vary clearly more than that allows, flags every term and warns.
void flag_overdispersion(const Dataset& data, const Design& design, const Indices& columns,
                         Result& result);

}  // namespace hdsim
