#pragma once

#include <memory>
#include <vector>

#include "engine/method.h"
#include "engine/outline.h"
#include "scenarios/study.h"

namespace hdsim {

struct PlannedCell {
  /// Position in Plan::scenarios. Cells with the same data share one.
  Index scenario = 0;
  /// One for each series of the cell's outline.
  std::vector<Method> methods{};
};

/// A study, validated in full and ready to run.
struct Plan {
  Outline outline{};
  std::vector<Scenario> scenarios{};
  std::vector<PlannedCell> cells{};
  std::shared_ptr<ProcessPool> processes{};
};

enum class External { refused, allowed };

Plan make_plan(const StudyFile& file, External external);

/// A data set's share of memory, with the copies that methods make of it.
double bytes_per_worker(const Plan& plan);

}  // namespace hdsim
