#pragma once

// All that hdsim knows of a performance measure is one entry, in one of the files *_measures.cpp.
// Names and formulas follow Morris, White and Crowther (2019) where they define one.

#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/measures/replicate_view.h"
#include "engine/measures/targets.h"

namespace hdsim {

struct MeasureEntry;

/// An entry, with the level or the flag that follows the '@' in its name.
struct Measure {
  const MeasureEntry* operator->() const { return entry; }

  const MeasureEntry* entry = nullptr;
  std::string name{};
  double level = kMissing;
  Flag flag{};
};

/// A measure of one target in one series, before any replicate is scored.
struct MeasureScope {
  /// Whether some replicate's result has each of these fields.
  [[nodiscard]] bool has(std::initializer_list<Field> fields) const;
  [[nodiscard]] TermKind kind() const { return catalogue.entries[target.entries[0]].term.kind; }
  [[nodiscard]] bool of_candidates() const {
    return kind() == TermKind::column || kind() == TermKind::edge;
  }
  /// Whether this fact holds for some member of the target.
  [[nodiscard]] bool any(bool TermCatalogue::Entry::*fact) const;

  const Measure& measure;
  const Target& target;
  const TermCatalogue& catalogue;
  const MethodTraits& traits;
  const StudySettings& settings;
};

enum class MeasureParameter { none, level, flag };

/// Which of a group's members a measure counts. A forced column is estimated and may be tested like
/// any other, but it is never a discovery.
enum class Counted { all, tested, discoverable };

/// Which way a miss of the nominal value is worth marking, and does harm.
enum class Miss { above_a_bound, above_harms, below_harms };

enum class Better { neither, higher, lower };

struct MeasureEntry {
  /// The measure's name, up to any '@'.
  std::string_view key{};
  std::string_view label{};
  MeasureParameter parameter = MeasureParameter::none;

  /// Null for a measure that is not scored from the terms of each replicate.
  bool (*applies)(const MeasureScope&) = nullptr;
  Counted counted = Counted::all;
  /// The formula has one of three forms. The first is a value for each term, NaN where undefined,
  /// which is averaged over a group and then over replicates.
  double (*of_term)(const ReplicateView&, Index row, const Measure&) = nullptr;
  /// The second is a function of a term's moments, with a jackknife standard error.
  double (*of_moments)(const ErrorMoments&) = nullptr;
  /// The third is one value for each fit, which is listed under the group `fit_group`.
  double (*of_fit)(const ReplicateView&) = nullptr;
  std::string_view fit_group = kAll;

  /// Each value of the formula is 0 or 1.
  bool indicator = false;
  /// The measure is a share between 0 and 1.
  bool rate = false;
  /// Two methods' values are compared replicate by replicate.
  bool paired = false;
  /// The measure counts a mishap, and is reported only where that occurred.
  bool occasional = false;
  /// A method with no error at all would score zero, so figures mark that.
  bool ideally_zero = false;

  /// What the method promises of the measure. Null, or NaN, if it promises nothing.
  double (*nominal)(const MeasureScope&) = nullptr;
  Miss miss = Miss::above_a_bound;
  /// The direction in which one method can be said to lead another.
  Better better = Better::neither;
  /// Words such as "at a false discovery rate of 0.1". Only values with the same are compared.
  std::string (*basis)(const MeasureScope&) = nullptr;
  /// Whether the value comes from p-values, and so means nothing if no column ever had one.
  bool (*rests_on_tests)(const MeasureScope&) = nullptr;

  /// A report shows the measure unasked if this is above 0, and leads with the smallest. The second
  /// number holds in a study where some method promises an error rate for its selection.
  std::pair<int, int> prominence{};
  /// What stands for the measure in paired differences, if it has no value for one replicate.
  std::string_view paired_as{};
};

/// Every measure that a study with these levels can report, in the order of a summary.
std::vector<Measure> measures_of(const StudySettings& settings);

/// Any other name gets an entry with no key. It is a user's own measure, an extra of a method, or a
/// field that stands as a measure of real data.
Measure measure_named(std::string_view name);
/// The same, but a user's own measure has the direction that the study gives it.
Measure measure_named(std::string_view name, const StudySettings& settings);
/// Whether a user's measure, or an extra of their method, can have this name without being taken
/// for anything of hdsim's.
bool is_free_name(std::string_view name);

/// The names of measures_of(), the fields, and the study's own measures.
std::vector<std::string> measure_names(const StudySettings& settings);

/// The extra that holds a method's own predictions, and the measure that judges any method's.
inline constexpr const char* kPrediction = "prediction";
inline constexpr const char* kPredictionError = "prediction_error";
/// The measure that takes its place for survival times.
inline constexpr const char* kConcordance = "concordance";

/// Whether the measure is one of those two, which score only the methods that predict.
inline bool judges_predictions(std::string_view name) {
  return name == kPredictionError || name == kConcordance;
}

std::string rejection_name(double level);
std::string adjusted_power_name(double level);

std::span<const MeasureEntry> estimate_measures();
std::span<const MeasureEntry> test_measures();
std::span<const MeasureEntry> discovery_measures();
std::span<const MeasureEntry> set_measures();
std::span<const MeasureEntry> mishap_measures();

}  // namespace hdsim
