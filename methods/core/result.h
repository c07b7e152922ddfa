#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "methods/core/types.h"
#include "support/base/note.h"

namespace hdsim {

/// A number that a method reports for each term. Stores keep these codes: only ever append.
enum class Field : std::uint8_t {
  estimate,
  se,
  lower,
  upper,
  statistic,
  p_value,
  p_adjusted,
  selection_frequency,
  importance,
  importance_lower,
  importance_upper,
  rank,
  selected,
  covariance,
  df,
  truth,      ///< Added by a study, never by a method.
  null_true,  ///< Likewise: 1 where the term's null hypothesis holds.
  inclusion,  ///< The probability that the column is in the model.
  set,        ///< Columns with one number form a set that is claimed to hold a signal.
};
inline constexpr int kFieldCount = static_cast<int>(Field::set) + 1;

/// Why a term's numbers are missing or need care. Stores keep these codes: only ever append.
enum class Flag : std::uint8_t {
  constant,
  collinear,
  separation,
  resamples_dropped,
  negative_variance,
  zero_variance,
  p_value_bound,
  not_converged,
  duplicate,
  few_rows,
  overdispersed,
  short_path,
  forced,
  shrunk,
  near_copy,
};
inline constexpr int kFlagCount = static_cast<int>(Flag::near_copy) + 1;

struct Flags {
  std::uint32_t bits = 0;

  void add(Flag flag) { bits |= 1U << static_cast<unsigned>(flag); }
  void add(Flags others) { bits |= others.bits; }
  [[nodiscard]] bool has(Flag flag) const {
    return ((bits >> static_cast<unsigned>(flag)) & 1U) != 0;
  }
  [[nodiscard]] bool any() const { return bits != 0; }
};

enum class TermKind : std::uint8_t {
  column,
  intercept,
  hypothesis,  ///< `first` is its position among the method's hypotheses.
  pair,        ///< An entry of a subvector's covariance matrix.
  edge,
  diagonal,
};

struct Term {
  std::string name{};
  TermKind kind = TermKind::column;
  Index first = -1;  ///< The term's column, or the first of its two.
  Index second = -1;
  Flags flags{};
};

/// Numbers under a name that hdsim does not know, from a user's own method or measure.
struct Extra {
  /// What there is one value for. Stores keep these codes: only ever append.
  enum class Of : std::uint8_t { fit, term, test_row };

  std::string name{};
  Of of = Of::fit;
  std::vector<double> values{};
  /// If there are any, each value is a place among these words. Stores do not keep them.
  std::vector<std::string> levels{};
};

/// The covariance matrix of these terms' estimates, column after column.
struct TermCovariance {
  std::vector<std::string> terms{};
  std::vector<double> values{};
};

/// What every method returns: a table with one row per term. Its fields give it one of three
/// shapes: coefficients (estimate, ...), tests (p_value), or a ranking (importance or rank).
class Result {
 public:
  /// Adds a row of missing values and returns its position.
  Index add(Term term);
  void set(Index row, Field field, double value);
  void flag(Index row, Flags flags) { terms_[row].flags.add(flags); }
  void flag(Index row, Flag flag) { terms_[row].flags.add(flag); }
  void clear_flags(Index row) { terms_[row].flags = {}; }
  /// Makes the field part of the table even if no row has a value for it.
  void declare(Field field);
  /// Takes out a row. Those after it move up.
  void erase(Index row);
  void note(Note note);
  /// The line may begin with its kind, as Note::line writes it.
  void note(const std::string& line) { note(Note::from_line(line)); }
  void warn(std::string text) { note(Note::warning(std::move(text))); }

  /// Replaces any extra of the same name.
  void set_extra(Extra extra);
  void set_covariance(TermCovariance covariance) { covariance_ = std::move(covariance); }

  [[nodiscard]] Index size() const { return std::ssize(terms_); }
  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }
  [[nodiscard]] const std::map<Field, std::vector<double>>& fields() const { return fields_; }
  [[nodiscard]] bool has(Field field) const { return fields_.contains(field); }
  /// NaN if the table has no such field.
  [[nodiscard]] double get(Index row, Field field) const;
  /// Throws InputError if no term has this name.
  [[nodiscard]] Index row_of(std::string_view name) const;
  /// Choices that the method made, and cautions, for a person to read.
  [[nodiscard]] const std::vector<Note>& typed_notes() const { return notes_; }
  /// The same notes, each as its line.
  [[nodiscard]] const std::vector<std::string>& notes() const { return note_lines_; }
  [[nodiscard]] const std::vector<Extra>& extras() const { return extras_; }
  /// The extra's value in this row, which for a number of the whole fit is the same in all rows.
  /// NaN if there is none.
  [[nodiscard]] double extra(Index row, std::string_view name) const;
  /// Empty unless the method has it at no cost. Stores do not keep it.
  [[nodiscard]] const TermCovariance& covariance() const { return covariance_; }

 private:
  std::vector<Term> terms_;
  std::map<Field, std::vector<double>> fields_;
  std::vector<Note> notes_;
  std::vector<std::string> note_lines_;
  std::vector<Extra> extras_;
  TermCovariance covariance_;
};

std::string_view field_name(Field field);
std::string_view flag_name(Flag flag);
/// The flags' names joined by ';'.
std::string flag_names(Flags flags);

}  // namespace hdsim
