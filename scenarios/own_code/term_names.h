#pragma once

// From the names in a user's reply to the data's columns.

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "methods/core/result.h"

namespace hdsim {

class TermNames {
 public:
  /// The columns must outlive this. Those of `offset` may be left out of a count by position.
  explicit TermNames(const std::vector<std::string>& columns, Indices offset = {},
                     std::vector<std::string> hypotheses = {});

  /// The term of exactly this name: a column, a hypothesis's label, the intercept, or an edge such
  /// as x1:x2.
  [[nodiscard]] std::optional<Term> find(std::string_view name) const;

  /// A term for every name, or nothing. Names that are no columns may still all be one prefix and a
  /// column, as lm() writes them. If `numbered`, they may also be one prefix and the numbers of all
  /// the columns, such as V1, V2, V3.
  [[nodiscard]] std::optional<std::vector<Term>> match(const std::vector<std::string>& names,
                                                       bool numbered) const;

  /// The same, but it throws InputError for a name that is unknown or repeated.
  [[nodiscard]] std::vector<Term> require_match(const std::vector<std::string>& names) const;

  /// The columns in their order, or else the hypotheses, for values without names. Throws
  /// InputError unless there are as many as `count`.
  [[nodiscard]] std::vector<Term> by_position(Index count, std::string_view what) const;

 private:
  [[nodiscard]] Term column(Index j) const { return {.name = (*columns_)[j], .first = j}; }
  /// Empty if neither all the columns nor all but the offset are this many.
  [[nodiscard]] Indices counted(Index count) const;
  [[nodiscard]] Indices after_prefix(const std::vector<std::string_view>& names) const;
  [[nodiscard]] Indices by_number(const std::vector<std::string_view>& names) const;

  const std::vector<std::string>* columns_;
  Indices offset_;
  std::vector<std::string> hypotheses_;
  std::unordered_map<std::string_view, Index> numbers_;
};

}  // namespace hdsim
