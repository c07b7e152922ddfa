#include "engine/run/orders.h"

#include <sstream>

#include "engine/run/replicate.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// A worker may have another build of hdsim, or another copy of a file.
std::string identity_of_series(const Series& series) {
  Seed hash = Seed().with(series.key).with(series.provenance.revision);
  for (const auto& file : series.provenance.files.value_or(std::map<std::string, std::string>()))
    hash = hash.with(file.second);
  return std::to_string(hash.value());
}

WorkItem item_of(const Plan& plan, const std::string& order) {
  std::istringstream words(order);
  WorkItem item;
  words >> item.replicate;
  SeriesPlace place;
  for (std::string identity; words >> place.cell >> place.position >> identity;) {
    const Series& series = plan.outline.cells.at(place.cell).series.at(place.position);
    require(identity == identity_of_series(series),
            "a worker has another version of hdsim, or of a file that '{}' depends on",
            series.label);
    item.series.push_back(place);
  }
  require(!item.series.empty(), "a worker was sent a damaged order");
  return item;
}

}  // namespace

OutcomeBatch fit_item(const Plan& plan, const WorkItem& item) {
  OutcomeBatch batch{.data_sets = 1};
  const std::vector<Outcome> outcomes =
      run_replicate(plan, item.series, item.replicate, &batch.warnings);
  for (std::size_t k = 0; k < outcomes.size(); ++k) {
    const auto [cell, position] = item.series[k];
    batch.outcomes.push_back(
        StoredOutcome::of(plan.outline.cells[cell].series[position].key, outcomes[k]));
  }
  return batch;
}

std::string order_for(const Plan& plan, const WorkItem& item) {
  std::string order = std::to_string(item.replicate);
  for (const auto& [cell, position] : item.series)
    order += fmt::format(" {} {} {}", cell, position,
                         identity_of_series(plan.outline.cells[cell].series[position]));
  return order;
}

OutcomeBatch fit_orders(const Plan& plan, const std::vector<std::string>& orders) {
  std::vector<OutcomeBatch> each(orders.size());
  parallel_for(std::ssize(orders), [&](Index k, int /*worker*/) {
    each[k] = fit_item(plan, item_of(plan, orders[k]));
  });
  OutcomeBatch all{.data_sets = std::ssize(orders)};
  for (const OutcomeBatch& one : each) {
    all.outcomes.insert(all.outcomes.end(), one.outcomes.begin(), one.outcomes.end());
    all.warnings.insert(all.warnings.end(), one.warnings.begin(), one.warnings.end());
  }
  return all;
}

}  // namespace hdsim
