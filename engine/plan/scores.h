#pragma once

// Plans the measures that need a replicate's data.

#include <string>
#include <vector>

#include "engine/plan/plan.h"

namespace hdsim {

/// Gives a cell the study's own measures, and with test rows the error of prediction.
void plan_scores(const Value& document, const Registry& registry, const MethodContext& context,
                 PlannedCell& planned, CellOutline& outline);

/// A warning for each thing that a generator returns, and that no method or measure would see.
std::vector<std::string> describe_unused_attachments(const Plan& plan);

}  // namespace hdsim
