#pragma once

// From scores to a selection, and from that to a table.

#include "methods/data/design.h"
#include "methods/discovery/discovery.h"

namespace hdsim {

/// The least size of a statistic at which the estimated share of false discoveries is within the
/// level (Barber and Candes 2015). Statistics that reach it are selected. Infinite if there is
/// none.
double fdr_threshold(const Vector& statistics, const FdrRule& rule);

/// The lowest rates are dropped while their sum is within the level (Dai, Lin, Xing and Liu 2023).
/// Equal rates are dropped only if all of them fit. Infinite if no rate is left.
double least_kept_rate(const Vector& rates, double level);

/// Selects the columns whose score reaches `least`, and the forced ones.
Result selection_table(const Dataset& data, const Design& design, Field field, const Vector& scores,
                       double least);

/// Says why nothing was selected, where the rule's floor may be the cause.
void note_empty_selection(const FdrRule& rule, double least, Result& result);

}  // namespace hdsim
