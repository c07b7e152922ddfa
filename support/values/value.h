#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace hdsim {

/// A value of a study file, or of an override. Tables keep the order in which they were written.
struct Value {
  enum class Kind { table, list, text, integer, number, boolean };

  static Value of(std::string text);
  static Value of(std::int64_t integer);
  static Value of_number(double number);
  static Value of_boolean(bool truth);
  static Value list_of(std::vector<Value> items);
  static Value of_texts(const std::vector<std::string>& texts);

  [[nodiscard]] bool is(Kind other) const { return kind == other; }
  [[nodiscard]] bool is_numeric() const { return is(Kind::integer) || is(Kind::number); }

  /// The items of a list; any other value counts as a list of one.
  [[nodiscard]] std::vector<Value> as_list() const {
    return is(Kind::list) ? items : std::vector{*this};
  }

  [[nodiscard]] const Value* find(std::string_view key) const;
  Value* find(std::string_view key);
  /// The entry, added as an empty table if absent.
  Value& entry(std::string_view key);
  void erase(std::string_view key);
  /// Sets the value at a dotted path, making tables on the way.
  void set_path(std::string_view path, Value value);

  /// As TOML on one line.
  [[nodiscard]] std::string inline_toml() const;
  /// The same, but text has no quotes.
  [[nodiscard]] std::string plain() const;
  /// A table as a TOML file.
  [[nodiscard]] std::string document() const;
  /// The same for a person to edit: long lists and texts are broken over lines.
  [[nodiscard]] std::string readable_document() const;

  Kind kind = Kind::table;
  std::string text{};
  std::int64_t integer = 0;  // Also a boolean.
  double number = 0;         // Also set for an integer.
  std::vector<std::string> keys{};
  std::vector<Value> items{};
  std::string origin{};  ///< Where it was written, for messages.
};

/// A table's values under their dotted paths. `is_leaf` names the tables to keep whole.
std::vector<std::pair<std::string, Value>> flatten(const Value& table,
                                                   bool (*is_leaf)(const Value&) = nullptr);

/// Throws InputError for a key or a text that is not UTF-8. TOML cannot hold one, so it could be
/// written but never read again.
void require_writable(const Value& value);

/// Throws InputError with the line of a syntax error, or of nesting past kMostNesting.
Value parse_toml(std::string_view text, const std::string& source);

/// Splits KEY=VALUE. A value that is not TOML is text, so `lambda=min` needs no quotes.
std::pair<std::string, Value> parse_assignment(std::string_view assignment,
                                               const std::string& origin = "an override");

}  // namespace hdsim
