#include "methods/core/result.h"

#include <array>

#include "support/base/require.h"

namespace hdsim {

Index Result::add(Term term) {
  terms_.push_back(std::move(term));
  for (auto& [field, values] : fields_) values.push_back(kMissing);
  for (Extra& extra : extras_) {
    if (extra.of == Extra::Of::term) extra.values.push_back(kMissing);
  }
  return size() - 1;
}

void Result::erase(Index row) {
  terms_.erase(terms_.begin() + row);
  for (auto& [field, values] : fields_) values.erase(values.begin() + row);
  for (Extra& extra : extras_) {
    if (extra.of == Extra::Of::term) extra.values.erase(extra.values.begin() + row);
  }
}

void Result::note(Note note) {
  note_lines_.push_back(note.line());
  notes_.push_back(std::move(note));
}

void Result::set_extra(Extra extra) {
  require(extra.of == Extra::Of::test_row ||
              std::ssize(extra.values) == (extra.of == Extra::Of::fit ? 1 : size()),
          "{} has {} values, but there are {} terms", extra.name, extra.values.size(), size());
  std::erase_if(extras_, [&](const Extra& other) { return other.name == extra.name; });
  extras_.push_back(std::move(extra));
}

double Result::extra(Index row, std::string_view name) const {
  for (const Extra& extra : extras_) {
    if (extra.name == name && extra.of != Extra::Of::test_row)
      return extra.values[extra.of == Extra::Of::fit ? 0 : row];
  }
  return kMissing;
}

void Result::declare(Field field) { fields_.try_emplace(field, terms_.size(), kMissing); }

void Result::set(Index row, Field field, double value) {
  fields_.try_emplace(field, terms_.size(), kMissing).first->second[row] = value;
}

double Result::get(Index row, Field field) const {
  const auto found = fields_.find(field);
  return found == fields_.end() ? kMissing : found->second[row];
}

Index Result::row_of(std::string_view name) const {
  for (Index row = 0; row < size(); ++row) {
    if (terms_[row].name == name) return row;
  }
  refuse("the result has no term '{}'", name);
}

std::string_view field_name(Field field) {
  constexpr std::array<std::string_view, kFieldCount> kNames = {"estimate",
                                                                "se",
                                                                "lower",
                                                                "upper",
                                                                "statistic",
                                                                "p_value",
                                                                "p_adjusted",
                                                                "selection_frequency",
                                                                "importance",
                                                                "importance_lower",
                                                                "importance_upper",
                                                                "rank",
                                                                "selected",
                                                                "covariance",
                                                                "df",
                                                                "truth",
                                                                "null_true",
                                                                "inclusion",
                                                                "set"};
  return kNames.at(static_cast<std::size_t>(field));
}

std::string_view flag_name(Flag flag) {
  constexpr std::array<std::string_view, kFlagCount> kNames = {"constant",
                                                               "collinear",
                                                               "separation",
                                                               "resamples_dropped",
                                                               "negative_variance",
                                                               "zero_variance",
                                                               "p_value_bound",
                                                               "not_converged",
                                                               "duplicate",
                                                               "few_rows",
                                                               "overdispersed",
                                                               "short_path",
                                                               "forced",
                                                               "shrunk",
                                                               "near_copy"};
  return kNames.at(static_cast<std::size_t>(flag));
}

std::string flag_names(Flags flags) {
  std::string names;
  for (int code = 0; code < kFlagCount; ++code) {
    if (!flags.has(static_cast<Flag>(code))) continue;
    if (!names.empty()) names += ';';
    names += flag_name(static_cast<Flag>(code));
  }
  return names;
}

}  // namespace hdsim
