#include "engine/merge.h"

#include <set>
#include <utility>

#include <fmt/format.h>

#include "methods/core/ordering.h"
#include "methods/core/require.h"
#include "scenarios/limits.h"
#include "scenarios/text.h"

namespace hdsim {
namespace {

std::size_t series_count(const Outline& outline) {
  return outline.cells.size() * outline.cells.at(0).series.size();
}

void copy_outcomes(const Store& source, Store& target, MergeReport& report) {
  constexpr std::size_t kBatchBytes = 1U << 24U;
  std::set<std::string> keys;
  for (const CellOutline& cell : source.outline().cells) {
    for (const Series& series : cell.series) keys.insert(series.key);
  }
  std::vector<StoredOutcome> batch;
  std::size_t bytes = 0;
  for (const std::string& key : keys) {
    const Indices present = target.finished(key, kMostReplicates);
    for (const Index replicate : source.finished(key, kMostReplicates)) {
      const bool repeated = std::binary_search(present.begin(), present.end(), replicate);
      ++(repeated ? report.repeated : report.added);
      if (repeated) continue;
      bytes += batch.emplace_back(*source.find(key, replicate)).bytes.size();
      if (bytes < kBatchBytes) continue;
      target.append(std::exchange(batch, {}));
      bytes = 0;
    }
  }
  target.append(batch);
}

void name_missing_shards(const std::vector<std::string>& shards, MergeReport& report) {
  std::map<Index, std::set<Index>> seen;
  for (const std::string& shard : shards) {
    const std::vector<std::string> parts = split(shard, '/');
    if (parts.size() == 2) seen[std::stol(parts[1])].insert(std::stol(parts[0]));
  }
  for (const auto& [count, present] : seen) {
    Indices absent;
    for (Index shard = 1; shard <= count; ++shard) {
      if (!present.contains(shard)) absent.push_back(shard);
    }
    if (!absent.empty())
      report.warnings.push_back(
          fmt::format("not given: shard {} of {}", number_ranges(absent), count));
  }
}

}  // namespace

std::string number_ranges(const Indices& numbers) {
  std::vector<std::string> ranges;
  for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
    ranges.push_back(first == last ? std::to_string(numbers[first])
                                   : fmt::format("{}-{}", numbers[first], numbers[last]));
  }
  return fmt::format("{}", fmt::join(ranges, ","));
}

MergeReport merge_stores(const std::vector<std::filesystem::path>& sources,
                         const std::filesystem::path& target) {
  MergeReport report;
  // Opened one at a time: an array may have more shards than a process has file descriptors.
  std::vector<std::filesystem::path> usable;
  std::vector<std::string> shards;
  std::optional<Outline> widest;
  for (const std::filesystem::path& source : sources) {
    if (!Store::exists(source)) {
      report.warnings.push_back(source.string() + " holds no results");
      continue;
    }
    const Store store = Store::open_to_read(source);
    Outline outline = store.outline();
    if (widest && series_count(outline) > series_count(*widest)) std::swap(outline, *widest);
    if (widest)
      extend_outline(outline, *widest, source.string(),
                     "it cannot be merged with " + usable[0].string());
    if (!widest) widest = std::move(outline);
    usable.push_back(source);
    shards.push_back(store.fact("shard"));
  }
  require(widest.has_value(), "none of the folders to merge holds a results.sqlite");
  Store merged = Store::open_to_write(target);
  merged.adopt(*widest);
  for (const std::filesystem::path& source : usable) {
    const Store store = Store::open_to_read(source);
    for (const char* key : {"version", "machine"}) {
      if (!store.fact(key).empty()) merged.set_fact(key, store.fact(key));
    }
    copy_outcomes(store, merged, report);
  }
  if (!describe_gaps(merged).empty()) name_missing_shards(shards, report);
  return report;
}

std::vector<std::string> describe_gaps(const Store& store) {
  const Outline outline = store.outline();
  std::vector<std::string> gaps;
  for (const CellOutline& cell : outline.cells) {
    for (const Series& series : cell.series) {
      const Indices finished = store.finished(series.key, cell.replicates);
      Indices missing = first_indices(cell.replicates + 1);
      std::erase_if(missing, [&](Index replicate) {
        return replicate == 0 || std::binary_search(finished.begin(), finished.end(), replicate);
      });
      if (missing.empty()) continue;
      gaps.push_back(fmt::format("{}, {}: {} of {} replicates are missing ({})",
                                 outline.describe(cell), series.label, missing.size(),
                                 cell.replicates, shortened(number_ranges(missing), 60)));
    }
  }
  return gaps;
}

}  // namespace hdsim
