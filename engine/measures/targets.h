#pragma once

// Which terms and groups a series is summarised for, and by which measures.

#include <string>
#include <unordered_map>
#include <vector>

#include "engine/measures/definitions.h"
#include "engine/store/outline.h"

namespace hdsim {

/// The terms that a series' replicates hold, with their moments.
struct TermCatalogue {
  struct Entry {
    Term term{};
    ErrorMoments moments{};
    bool ever_null = false;
    bool ever_signal = false;
    /// A joint hypothesis has no single true value to estimate.
    bool has_truth = false;
    /// In some replicate it was a signal whose size has no meaning in the fitted model.
    bool ever_sizeless = false;
    /// In some replicate it had no p-value.
    bool ever_untested = false;
  };

  void add(const Result& result, const MethodTraits& traits);
  /// Each entry's row in this result, or -1.
  [[nodiscard]] Indices rows_in(const Result& result) const;

  std::vector<Entry> entries{};
  std::unordered_map<std::string, Index> positions{};
  FieldSet fields = 0;
  Flags flags{};
  /// Some candidate's p-value is only a bound, which cannot be ranked or adjusted.
  bool has_bounds = false;
  std::vector<SetMeasure> set_measures{};
};

struct Target {
  /// The rows of one replicate. A new graph in each changes which are signals.
  [[nodiscard]] Indices rows(const ReplicateView& view, const Indices& rows_of_entries) const;

  std::string name{};
  Indices entries{};
  bool single = false;
  /// If the method was asked about only part of the group: a hash of that part, and the size of the
  /// whole, which is NaN if unknown.
  std::size_t part = 0;
  double whole = kMissing;
};

/// Singly: the intercept, hypotheses, the columns that the study names, and all columns if there
/// are few. Then the study's groups, and signals, noise and all.
std::vector<Target> choose_targets(const TermCatalogue& catalogue, const StudySettings& settings,
                                   const CellOutline& cell);

/// Sets `part` and `whole` of the groups that a method's `terms` or `subvector` cuts short.
void mark_partial_groups(std::vector<Target>& targets, const TermCatalogue& catalogue,
                         const CellOutline& cell, const Series& series);

bool measure_applies(const TermMeasure& measure, const Target& target,
                     const TermCatalogue& catalogue);

}  // namespace hdsim
