#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "support/base/numbers.h"
#include "support/values/value.h"

namespace hdsim {

/// The numbers allowed for a key.
struct Range {
  static Range closed(double low, double high) { return {low, high, true, true}; }
  static Range open(double low, double high) { return {low, high, false, false}; }
  static Range positive() { return open(0, kInfinity); }

  [[nodiscard]] bool holds(double value) const;
  [[nodiscard]] std::string words() const;

  double low = -kInfinity;
  double high = kInfinity;
  bool with_low = false;
  bool with_high = false;
};

/// Reads a table strictly. Every error names where the key was written, its value and the limit,
/// and finish() refuses the keys that nothing asked for.
class Options {
 public:
  /// `path` is the table's name in messages, such as "data.covariance".
  Options(Value table, std::string path);

  /// Null if the key is absent.
  const Value* find(std::string_view key);
  const Value& required(std::string_view key);

  std::optional<double> number(std::string_view key, Range range = {});
  std::optional<Index> integer(std::string_view key, Index low, Index high);
  std::optional<bool> boolean(std::string_view key);
  std::optional<std::string> text(std::string_view key);
  std::optional<Options> table(std::string_view key);

  /// A list, where one value stands for a list of one.
  std::vector<Value> list(std::string_view key);
  std::vector<double> numbers(std::string_view key, Range range = {});
  std::vector<std::string> texts(std::string_view key);
  std::vector<Options> tables(std::string_view key);
  /// Columns by name or by number from 1, as a list or as text with commas.
  Indices columns(std::string_view key, const std::vector<std::string>& names);

  template <typename Choice>
  std::optional<Choice> choice(std::string_view key,
                               std::initializer_list<std::pair<std::string_view, Choice>> choices) {
    std::vector<std::string> words;
    for (const auto& entry : choices) words.emplace_back(entry.first);
    const std::optional<Index> position = word(key, words);
    return position ? std::optional((choices.begin() + *position)->second) : std::nullopt;
  }

  /// The position of the key's value among `words`.
  std::optional<Index> word(std::string_view key, const std::vector<std::string>& words);

  [[noreturn]] void fail(std::string_view key, std::string_view problem) const;
  void finish() const;

  [[nodiscard]] const Value& value() const { return table_; }
  [[nodiscard]] const std::vector<std::string>& asked() const { return asked_; }

 private:
  [[nodiscard]] std::string full_key(std::string_view key) const;
  [[nodiscard]] double checked_number(std::string_view key, const Value& value, Range range) const;

  Value table_;
  std::string path_;
  std::vector<std::string> asked_;
};

/// The word of `known` that is fewest edits from `word`.
std::string nearest(std::string_view word, const std::vector<std::string>& known);

/// Whether `word`, which is none of `known`, is so like one of them that it was surely meant for
/// it.
bool is_misspelling(std::string_view word, const std::vector<std::string>& known);

}  // namespace hdsim
