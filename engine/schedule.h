#pragma once

#include <string>
#include <vector>

#include "engine/replicate.h"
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
struct Selection {
  std::vector<std::string> settings{};
  std::vector<std::string> methods{};
  Shard shard{};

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
std::vector<WorkItem> pending_work(const Plan& plan, const Selection& selection,
                                   const Store* store);

}  // namespace hdsim
