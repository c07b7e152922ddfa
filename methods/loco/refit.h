#pragma once

// Screening and then refitting (Cao 2020, sections 1.5 and 2.5): the statistics and tests are
// computed again on the screened columns alone. The others get a statistic of 0 and a p-value of 1.

#include "methods/loco/loco.h"

namespace hdsim {

std::vector<Result> loco_after_screening(const Dataset& data, LocoOptions options, Seed seed);

/// The columns that a hypothesis names are never screened out.
std::vector<Result> loco_test_after_screening(const Dataset& data, LocoTestOptions options,
                                              Seed seed);

/// A view of the data with only these columns, which must include the forced ones.
Dataset with_only_columns(const Dataset& data, const Indices& columns);

/// The columns that a result selects, in the data's order.
Indices selected_columns(const Result& result);

}  // namespace hdsim
