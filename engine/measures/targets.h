#pragma once

// Which terms and groups a series is summarised for.

#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/measures/groups.h"
#include "engine/measures/replicate_view.h"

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
    /// The method was free to leave the term out, which is not so of a forced column.
    bool free = true;
    /// In some replicate the term had a p-value.
    bool ever_tested = false;
    /// In some replicate the term was free, and had no p-value.
    bool ever_untested = false;
  };

  void add(const Result& result, const MethodTraits& traits);
  /// Each entry's row in this result, or -1.
  [[nodiscard]] Indices rows_in(const Result& result) const;

  std::vector<Entry> entries{};
  std::unordered_map<std::string, Index> positions{};
  std::set<Field> fields{};
  std::set<std::string> extras_of_terms{};
  Flags flags{};
  /// Some candidate's p-value is only a bound, which cannot be ranked or adjusted.
  bool has_bounds = false;
  bool has_roc_curve = false;
};

/// A single term, or a group of terms.
struct Target {
  /// A design can draw new signals in each replicate, so two groups go by that replicate's truth.
  enum class Members { fixed, signals, nulls };

  /// The target's rows in one replicate.
  [[nodiscard]] Indices rows(const ReplicateView& view, const Indices& rows_of_entries) const;

  std::string name{};
  Indices entries{};
  bool single = false;
  Members members = Members::fixed;
  /// If the method was asked about only part of the group: a hash of that part, and the size of the
  /// whole, which is NaN if unknown.
  std::size_t part = 0;
  double whole = kMissing;
};

/// Singly: the intercept, hypotheses, the columns that the study names, and all columns if there
/// are few. Then the study's groups, and signals, noise and all.
std::vector<Target> choose_targets(const TermCatalogue& catalogue, const StudySettings& settings,
                                   const CellOutline& cell, const Series& series);

}  // namespace hdsim
