#pragma once

// Work that is sent to another process, which has planned the same study.

#include <string>
#include <vector>

#include "engine/plan/schedule.h"
#include "engine/store/outcome.h"

namespace hdsim {

/// The fits of one data set, as a store keeps them.
OutcomeBatch fit_item(const Plan& plan, const WorkItem& item);

/// One line of text.
std::string order_for(const Plan& plan, const WorkItem& item);

/// Throws InputError if this plan's methods or data are not those that were ordered.
OutcomeBatch fit_orders(const Plan& plan, const std::vector<std::string>& orders);

}  // namespace hdsim
