#include "engine/registry/memory_need.h"

#include <algorithm>

namespace hdsim {
namespace {

// The constants are rounded up from the peaks that docs/performance.md gives.
constexpr double kBytes = sizeof(double);
constexpr double kCopiesOfData = 5;
constexpr double kUsualFolds = 10;
// Resamples that share a pass over the data are all held at once.
constexpr double kResamplesAtOnce = 16;
// A solver's residuals, weights and row numbers, counted as columns.
constexpr double kWorkingColumns = 16;
constexpr double kBytesOfBlockOfResamples = 2500;
constexpr double kBytesOfTerm = 500;
// Packed columns are held as the file has them, and once more for screening.
constexpr double kBytesOfPackedEntry = 0.55;
constexpr double kBytesOfBlockOfColumns = 6e8;

// These selectors work on every column at once.
bool unpacks(const MethodEntry& entry, const Value& table) {
  const Value* selector = table.find("selector");
  const std::string name = selector != nullptr ? selector->plain() : "";
  return !entry.reads_packed || name == "loco" || name == "boosting" || name == "bayesian-lasso";
}

}  // namespace

void MemoryNeed::cover(const MemoryNeed& other) {
  const double on_one_thread = std::max(on(1), other.on(1));
  per_thread = std::max(per_thread, other.per_thread);
  shared = on_one_thread - per_thread;
}

MemoryNeed memory_need(const MethodEntry& entry, const Value& table, const DataShape& shape,
                       bool packed) {
  const auto has = [&](const char* key) {
    return std::ranges::find(entry.options, key, &OptionDescription::key) != entry.options.end();
  };
  const auto given_number = [&](const char* key) {
    return table.find(key) != nullptr && table.find(key)->is_numeric();
  };
  const auto n = static_cast<double>(shape.n);
  const auto p = static_cast<double>(shape.names.size());
  const double width = entry.memory_width * p;
  const bool stays_packed = packed && !unpacks(entry, table);
  MemoryNeed need{.shared = (stays_packed ? kBytesOfPackedEntry * n * p + kBytesOfBlockOfColumns
                                          : kBytes * kCopiesOfData * n * width) +
                            kBytesOfTerm * (shape.has_response ? p : p * p / 2)};
  // Each fold and each resample copies the columns that enter its fit, which are at most n.
  const double one_fit = kBytes * n * (std::min(n, width) + kWorkingColumns);
  const bool tunes =
      has("folds") && (!given_number("lambda") || has("nodewise_lambda") || has("first_lambda"));
  const double folds = !tunes                  ? 0
                       : given_number("folds") ? std::min(n, table.find("folds")->number)
                                               : kUsualFolds;
  if (has("resamples")) {
    need.shared += kBytesOfBlockOfResamples * (stays_packed ? n : n + p);
    // Only a method that chooses its columns with a selector, or tunes, follows whole paths.
    const bool follows_paths = has("selector") || has("folds") || has("initial");
    need.per_thread = one_fit * (follows_paths ? std::max(folds, kResamplesAtOnce) : 1);
  } else {
    need.shared += one_fit * folds;
    need.per_thread = has("nodewise_lambda") ? one_fit : 0;
  }
  return need;
}

}  // namespace hdsim
