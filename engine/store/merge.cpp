#include "engine/store/merge.h"

#include <set>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/limits.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// Among equals, the latest has the study's current title and report settings.
auto breadth(const Store& store, const Outline& outline) {
  return std::pair(outline.cells.size() * outline.cells.at(0).series.size(),
                   std::filesystem::last_write_time(store.folder() / "results.sqlite"));
}

/// Builds the outline of the merged store, and refuses what cannot go into it.
class MergedOutline {
 public:
  MergedOutline(Outline widest, std::string folder)
      : outline_(std::move(widest)), folder_(std::move(folder)) {}

  void include(const Store& store) {
    Outline outline = store.outline();
    for (CellOutline& cell : outline.cells) {
      std::erase_if(cell.series, [&](const Series& series) {
        const bool empty = store.finished(series.key, kMostReplicates).empty();
        if (!empty) agree(series, store.folder().string());
        return empty && series.runs_command();
      });
    }
    for (const Series& series : outline.set_aside) agree(series, store.folder().string());
    extend_outline(outline, outline_, store.folder().string(),
                   "it cannot be merged with " + folder_);
  }

  Outline finish() {
    for (CellOutline& cell : outline_.cells) {
      for (Series& series : cell.series) {
        if (const auto found = by_key_.find(series.key); found != by_key_.end())
          series.provenance = found->second.provenance;
      }
    }
    return outline_;
  }

 private:
  struct Witness {
    Provenance provenance;
    std::string folder;
  };

  // A label's cells may read different files, but they must share a revision.
  void agree(const Series& series, const std::string& folder) {
    const Provenance& own = series.provenance;
    Witness& same = by_key_.try_emplace(series.key, Witness{own, folder}).first->second;
    const Witness& kin =
        by_label_.try_emplace({series.label, series.method}, Witness{own, folder}).first->second;
    const auto refuse_pair = [&](const Witness& other, const std::string& difference) {
      refuse(
          "{} and {} hold results of '{}' from {}. Nothing was changed; redo the older ones by "
          "running the study there with ‹refit› {}",
          other.folder, folder, series.label, difference, shell_word(series.label));
    };
    for (const Witness* other : {&std::as_const(same), &kin}) {
      if (other->provenance.revision != own.revision)
        refuse_pair(*other, fmt::format("revisions {} and {} of {}, whose numbers differ",
                                        other->provenance.revision, own.revision, series.method));
    }
    if (const std::string file = same.provenance.changed_file(own); !file.empty())
      refuse_pair(same, "before and after " + file + " was changed");
    if (same.provenance.names_differ(own))
      refuse_pair(same, "before and after a column of the data file was renamed");
    same.provenance = same.provenance.completed_by(own);
  }

  Outline outline_;
  std::string folder_;
  std::map<std::string, Witness> by_key_;
  std::map<std::pair<std::string, std::string>, Witness> by_label_;
};

void copy_outcomes(const Store& source, Store& target, MergeReport& report) {
  constexpr std::size_t kBatchBytes = 1U << 24U;
  std::set<std::string> keys;
  std::set<std::string> score_keys;
  for (const CellOutline& cell : source.outline().cells) {
    for (const Series& series : cell.series) {
      keys.insert(series.key);
      for (const CellScore& score : cell.scores) score_keys.insert(score.key_for(series));
    }
  }
  keys.insert(score_keys.begin(), score_keys.end());
  std::vector<StoredOutcome> batch;
  std::size_t bytes = 0;
  for (const std::string& key : keys) {
    const Indices present = target.finished(key, kMostReplicates);
    const Indices good = target.succeeded(key, kMostReplicates);
    const Indices offered = source.succeeded(key, kMostReplicates);
    for (const Index replicate : source.finished(key, kMostReplicates)) {
      const auto among = [&](const Indices& replicates) {
        return std::binary_search(replicates.begin(), replicates.end(), replicate);
      };
      // A fit that was retried with success replaces its failure.
      const bool repeated = among(offered) ? among(good) : among(present);
      if (!score_keys.contains(key)) ++(repeated ? report.repeated : report.added);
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

MergeReport merge_into(const std::vector<std::filesystem::path>& sources, Store& target) {
  MergeReport report;
  // Opened one at a time: an array may have more shards than a process has file descriptors.
  std::vector<std::filesystem::path> usable;
  std::vector<std::string> shards;
  std::optional<MergedOutline> merged;
  std::pair<std::size_t, std::filesystem::file_time_type> widest{};
  const auto consider = [&](const Store& store) {
    Outline outline = store.outline();
    if (merged && breadth(store, outline) <= widest) return;
    widest = breadth(store, outline);
    merged.emplace(std::move(outline), store.folder().string());
  };
  if (target.has_outline()) consider(target);
  for (const std::filesystem::path& source : sources) {
    const std::string damage =
        Store::exists(source) ? Store::damage(source) : source.string() + " holds no results";
    if (!damage.empty()) {
      report.warnings.push_back(damage + ", so it is left out; run or submit that shard again");
      continue;
    }
    const Store store = Store::open_to_read(source);
    consider(store);
    usable.push_back(source);
    shards.push_back(store.fact("shard"));
  }
  require(!usable.empty(), "none of the folders to merge can be used: {}",
          shortened(fmt::format("{}", fmt::join(report.warnings, "; ")), 1000));
  if (target.has_outline()) merged->include(target);
  for (const std::filesystem::path& source : usable) merged->include(Store::open_to_read(source));
  target.set_outline(merged->finish());
  for (const std::filesystem::path& source : usable) {
    const Store store = Store::open_to_read(source);
    for (const char* key : {"version", "machine"}) {
      if (!store.fact(key).empty()) target.set_fact(key, store.fact(key));
    }
    copy_outcomes(store, target, report);
  }
  if (!describe_gaps(target).empty()) name_missing_shards(shards, report);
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
