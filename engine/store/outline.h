#pragma once

// What a study consists of, without the means to run it. Stores keep it, and reports read it.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "engine/registry/method_traits.h"
#include "scenarios/study/study_settings.h"

namespace hdsim {

/// What a series' results depend on beyond its key, which cannot change because seeds rest on it.
struct Provenance {
  int revision = 1;
  /// A hash of a data file's column names. Empty if there is no file, or no record.
  std::string column_names{};
  /// A hash of each watched file's content, under its name. Format 1 has no record of them.
  std::optional<std::map<std::string, std::string>> files{};

  [[nodiscard]] bool names_differ(const Provenance& other) const;
  /// The name of a file that both record, with different contents; empty if there is none.
  [[nodiscard]] std::string changed_file(const Provenance& other) const;
  /// With what it has no record of taken from `other`.
  [[nodiscard]] Provenance completed_by(const Provenance& other) const;
};

/// One method on one cell's data.
struct Series {
  std::string label{};
  std::string method{};
  /// A hash of all that its results depend on. Cells that differ in nothing else share them.
  std::string key{};
  /// The same in words, to say what differs.
  Value definition{};
  Provenance provenance{};
  MethodTraits traits{};

  /// Such a series may be replaced while it has no results, since a mistyped command leaves none.
  [[nodiscard]] bool runs_command() const { return traits.runs_command; }
};

/// What a cell's generator decided, so that nothing has to guess it from the study's keys.
struct DataFacts {
  /// Equal for cells that have the same data sets.
  std::string identity{};
  /// Every signal is among the cell's listed columns or in one of its groups.
  bool signals_named = false;
  bool runs_command = false;
  /// The seed of whatever part of the truth was drawn once for all replicates.
  std::optional<std::int64_t> truth_seed{};
  std::string truth_statement{};
  /// A clause for each of kDataAspects.
  std::vector<std::string> description{};
};

/// A measure that scores a cell's fits after they are stored.
struct CellScore {
  std::string name{};
  /// A hash of all that its scores depend on, besides the fits.
  std::string key{};

  /// The key under which a store keeps its scores of this series, as if they were outcomes.
  [[nodiscard]] std::string key_for(const Series& series) const { return series.key + '/' + key; }
};

struct CellOutline {
  std::string setting{};
  std::vector<std::string> swept{};
  Index replicates = 0;
  bool simulated = true;
  /// The columns that the study names one by one.
  std::vector<std::string> listed{};
  std::map<std::string, std::vector<std::string>> groups{};
  std::vector<Series> series{};
  DataFacts facts{};
  std::vector<CellScore> scores{};
};

struct Outline {
  /// The study file with every override applied.
  Value document{};
  StudySettings settings{};
  std::vector<std::string> swept_keys{};
  std::vector<CellOutline> cells{};
  /// The names of the studies that it extends, whose folders it may take over. Not stored.
  std::vector<std::string> bases{};
  /// The series that the study has dropped. A store keeps their results, in case they come back.
  std::vector<Series> set_aside{};

  /// Such as "ar1, data.n = 100".
  [[nodiscard]] std::string describe(const CellOutline& cell) const;
};

/// Makes `next` an extension of `stored`, keeping the larger count of replicates. Throws
/// InputError, saying what differs, if it would change or orphan a series. A label may change.
void extend_outline(const Outline& stored, Outline& next, const std::string& folder,
                    std::string_view advice = "choose another folder with ‹out›");

}  // namespace hdsim
