#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "engine/run/replicate.h"
#include "engine/store/store.h"

namespace hdsim {

/// Part `index` of `count`, from 1.
struct Shard {
  Index index = 1;
  Index count = 1;

  /// Reads "I/N".
  static Shard parse(const std::string& text);
};

/// The part of a study to run now. An empty filter passes everything.
struct RunFilter {
  std::vector<std::string> settings{};
  std::vector<std::string> methods{};
  Shard shard{};
  /// The labels of methods whose selected results are discarded, and fitted again.
  std::vector<std::string> refit{};
  bool retry_failed = false;
  /// Whether a refitted command is tried once before its results are discarded.
  bool tries_commands = true;
  /// Another store of the study, whose fits need not be made again.
  std::filesystem::path finished_in{};
  /// If this is set, only the series that it passes are fitted, though all are checked.
  std::function<bool(const Series&)> fits{};

  [[nodiscard]] bool redoes() const { return retry_failed || !refit.empty(); }
  [[nodiscard]] bool refits(const CellOutline& cell, const Series& series) const;
  [[nodiscard]] bool includes(const CellOutline& cell, const Series& series) const;
  /// Throws InputError for a filter that names nothing in the study.
  void validate(const Outline& outline) const;
};

/// One data set, and the series that still need it.
struct WorkItem {
  Index replicate = 0;
  std::vector<SeriesPlace> series{};
};

/// The selected work that `store`, if there is one, lacks. It takes a replicate of every cell
/// before the next of any, so that a partial run is balanced. Each cell's replicates are dealt
/// round the shards, which therefore cost the same however much the cells differ.
std::vector<WorkItem> pending_work(const Plan& plan, const RunFilter& filter, const Store* store);

/// A series' finished replicates up to `last`, ascending.
using FinishedReplicates = std::function<Indices(const std::string& key, Index last)>;

/// The same for the work that none of the sources has.
std::vector<WorkItem> work_not_in(const Plan& plan, const RunFilter& filter,
                                  const std::vector<FinishedReplicates>& sources);

}  // namespace hdsim
