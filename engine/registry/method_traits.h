#pragma once

#include <string>
#include <vector>

#include "methods/core/result.h"
#include "support/values/value.h"

namespace hdsim {

/// What a method that selects, and gives no p-values, promises of its selection and of its sets.
struct SelectionPromise {
  /// "fwer", "fdr" or "false_selections". Empty if it promises nothing.
  std::string measure{};
  double level = 0;

  /// Such as "at a false discovery rate of 0.1". Empty for no promise.
  [[nodiscard]] std::string words() const;
};

/// What a method declares about its results. A store keeps this with each series, so measures and
/// reports need no registry, and can read the results of a method that this build lacks.
struct MethodTraits {
  /// The columns of a fit's table after the term. Empty means whichever fields a result has.
  std::vector<Field> columns{};
  /// The table has a column of flags even when no term is flagged.
  bool flag_column = false;
  /// Terms are ranked by the first of these that a result has. Small ranks and p-values lead, and
  /// large importances and frequencies; a statistic or an estimate counts by its size.
  std::vector<Field> ranks_by{Field::rank,      Field::p_value,   Field::importance,
                              Field::inclusion, Field::statistic, Field::estimate};
  /// Whether a term is selected is told by the first of these that it has.
  std::vector<Field> selects_by{Field::selection_frequency, Field::selected};
  /// The method's p-values already carry Bonferroni's factor, so no measure may apply that again.
  bool p_values_adjusted = false;
  /// The method is a user's own code, whose fields may change from fit to fit.
  bool runs_command = false;
  /// Taken from the Method, because its options set it.
  SelectionPromise promise{};
  /// Taken from its entry, for reports.
  std::string title{};
  std::string citation{};
  /// The level of its intervals.
  double confidence = 0.95;
  /// How it adjusts p-values, as the option spells it. Empty if the method has no such option.
  std::string adjustment{};
  /// The names of the columns that are in every model, and so are never discoveries.
  std::vector<std::string> forced{};
  /// The names of the columns that are its offset, and so are no predictors at all.
  std::vector<std::string> offset{};
  /// The method was asked about some of the columns, and reports on no others.
  bool some_columns = false;
  /// How many columns it could be asked about. NaN if an old store does not say.
  double all_columns = kMissing;
  /// The method's source and its options, as a study's report gives them.
  std::string description{};

  [[nodiscard]] bool is_forced(const Term& term) const;
  [[nodiscard]] bool is_offset(const Term& term) const;
  /// Whether the term is a column or an edge that the method was free to choose or to leave.
  [[nodiscard]] bool can_discover(const Term& term) const;
  /// Whether `p_adjusted` bounds the false discovery rate, and not the family-wise one.
  [[nodiscard]] bool adjusts_for_fdr() const { return adjustment == "bh"; }

  [[nodiscard]] Value as_table() const;
  /// Format 1 stored no traits, so for an empty table they are those that the method then had.
  static MethodTraits from_table(const Value& table, const std::string& method);
};

}  // namespace hdsim
