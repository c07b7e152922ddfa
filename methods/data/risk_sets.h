#pragma once

#include <vector>

#include "methods/core/matrix.h"
#include "methods/core/types.h"
#include "support/base/numbers.h"

namespace hdsim {

/// Survival times in the order in which their risk sets grow: by stratum, by falling time, and with
/// censored rows before the events at their time. Nothing else about the times matters.
class RiskSets {
 public:
  /// A run of places in that order: some censored rows, and then all the events at one time. Only
  /// the last step of a stratum can lack events.
  struct Step {
    Index first = 0;
    Index first_event = 0;
    Index end = 0;
    bool opens_stratum = false;
  };

  /// Empty strata mean that there is one.
  RiskSets(Vector times, Vector events, Indices strata, Ties ties);

  [[nodiscard]] RiskSets on(const Indices& rows) const;
  /// The row at each place.
  [[nodiscard]] const Indices& order() const { return order_; }
  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }

  /// The share of `count` tied events that is still at risk when `gone` of them have happened.
  [[nodiscard]] double share_at_risk(Index gone, Index count) const {
    return ties_ == Ties::efron ? 1 - static_cast<double>(gone) / static_cast<double>(count) : 1;
  }

 private:
  Vector times_, events_;
  Indices strata_;
  Ties ties_;
  Indices order_;
  std::vector<Step> steps_;
};

}  // namespace hdsim
