#include "engine/plan/schedule.h"

#include <cmath>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/limits.h"
#include "support/values/text.h"

namespace hdsim {

Shard Shard::parse(const std::string& text) {
  const std::vector<std::string> parts = split(text, '/');
  const double index = parts.size() == 2 ? parse_number(parts[0]).value_or(0) : 0;
  const double count = parts.size() == 2 ? parse_number(parts[1]).value_or(0) : 0;
  require(index >= 1 && index <= count && count <= 1e6 && index == std::floor(index) &&
              count == std::floor(count),
          "‹shard› {}: expected I/N, with I from 1 to N", text);
  return {static_cast<Index>(index), static_cast<Index>(count)};
}

bool RunFilter::includes(const CellOutline& cell, const Series& series) const {
  return (settings.empty() || contains(settings, cell.setting)) &&
         (methods.empty() || contains(methods, series.label));
}

bool RunFilter::refits(const CellOutline& cell, const Series& series) const {
  return includes(cell, series) && contains(refit, series.label);
}

void RunFilter::validate(const Outline& outline) const {
  std::vector<std::string> names;
  std::vector<std::string> labels;
  for (const CellOutline& cell : outline.cells) {
    if (!contains(names, cell.setting)) names.push_back(cell.setting);
    for (const Series& series : cell.series) {
      if (!contains(labels, series.label)) labels.push_back(series.label);
    }
  }
  for (const std::string& name : settings)
    require(contains(names, name), "‹setting› {}: the settings of {} are {}", name,
            outline.settings.name, fmt::join(names, ", "));
  for (const std::string& label : methods)
    require(contains(labels, label), "‹method› {}: the methods of {} are {}", label,
            outline.settings.name, fmt::join(labels, ", "));
  for (const std::string& label : refit) {
    require(contains(labels, label), "‹refit› {}: the methods of {} are {}", label,
            outline.settings.name, fmt::join(labels, ", "));
    require(methods.empty() || contains(methods, label), "‹refit› {}: ‹method› leaves it out",
            label);
  }
}

std::vector<WorkItem> pending_work(const Plan& plan, const RunFilter& filter, const Store* store) {
  if (store == nullptr) return work_not_in(plan, filter, {});
  return work_not_in(plan, filter, {[store](const std::string& key, Index last) {
                       return store->finished(key, last);
                     }});
}

std::vector<WorkItem> work_not_in(const Plan& plan, const RunFilter& filter,
                                  const std::vector<FinishedReplicates>& sources) {
  const Index scenarios = std::ssize(plan.scenarios);
  const Shard& shard = filter.shard;
  double total = 0;
  for (const CellOutline& cell : plan.outline.cells) total += static_cast<double>(cell.replicates);
  require_memory(200 * total / static_cast<double>(shard.count),
                 fmt::format("a list of {:.0f} data sets", total));
  std::map<std::pair<Index, Index>, std::vector<SeriesPlace>> by_data;
  std::map<std::string, Index> scheduled;
  for (Index c = 0; c < std::ssize(plan.cells); ++c) {
    const CellOutline& cell = plan.outline.cells[c];
    const Index scenario = plan.cells[c].scenario;
    // Cells start their deal at different shards, so the remainders spread out too.
    const Index first_shard = scenario * shard.count / scenarios;
    for (Index position = 0; position < std::ssize(cell.series); ++position) {
      const Series& series = cell.series[position];
      if (!filter.includes(cell, series) || (filter.fits && !filter.fits(series))) continue;
      Indices done;
      for (const FinishedReplicates& source : sources) {
        const Indices more = source(series.key, cell.replicates);
        const auto added = done.insert(done.end(), more.begin(), more.end());
        std::inplace_merge(done.begin(), added, done.end());
      }
      for (Index& replicate = scheduled.try_emplace(series.key, 1).first->second;
           replicate <= cell.replicates; ++replicate) {
        const bool ours = (first_shard + replicate - 1) % shard.count == shard.index - 1;
        if (ours && !std::binary_search(done.begin(), done.end(), replicate))
          by_data[{replicate, scenario}].push_back({c, position});
      }
    }
  }
  std::vector<WorkItem> work;
  work.reserve(by_data.size());
  for (auto& [data, series] : by_data) work.push_back({data.first, std::move(series)});
  return work;
}

}  // namespace hdsim
