#pragma once

#include <string>
#include <vector>

#include "engine/plan/plan.h"
#include "engine/store/outcome.h"

namespace hdsim {

struct SeriesPlace {
  Index cell = 0;
  Index position = 0;
};

/// Generates one data set and runs these series on it; they must share a scenario. Whatever goes
/// wrong is recorded in the outcome, except what says nothing about the method: a lack of memory, a
/// cancellation, or a command that cannot start (StartError). `warnings`, if it is given, gets the
/// generator's.
std::vector<Outcome> run_replicate(const Plan& plan, const std::vector<SeriesPlace>& series,
                                   Index replicate, std::vector<std::string>* warnings = nullptr);

}  // namespace hdsim
