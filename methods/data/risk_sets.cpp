#include "methods/data/risk_sets.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "support/base/ordering.h"

namespace hdsim {

RiskSets::RiskSets(Vector times, Vector events, Indices strata, Ties ties)
    : times_(std::move(times)),
      events_(std::move(events)),
      strata_(std::move(strata)),
      ties_(ties),
      order_(first_indices(times_.size())) {
  strata_.resize(order_.size());
  const auto key = [&](Index row) {
    return std::tuple(strata_[row], -times_[row], events_[row], row);
  };
  std::sort(order_.begin(), order_.end(), [&](Index a, Index b) { return key(a) < key(b); });

  for (Index place = 0; place < std::ssize(order_); ++place) {
    const Index row = order_[place];
    const Index last = order_[std::max<Index>(place - 1, 0)];
    const bool opens = place == 0 || strata_[row] != strata_[last];
    if (opens || (events_[last] != 0 && times_[row] != times_[last]))
      steps_.push_back({place, place, place, opens});
    steps_.back().end = place + 1;
    if (events_[row] == 0) steps_.back().first_event = place + 1;
  }
}

RiskSets RiskSets::on(const Indices& rows) const {
  Indices strata;
  strata.reserve(rows.size());
  for (const Index row : rows) strata.push_back(strata_[row]);
  return {times_(rows), events_(rows), std::move(strata), ties_};
}

}  // namespace hdsim
