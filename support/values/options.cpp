#include "support/values/options.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

Index edit_distance(std::string_view a, std::string_view b) {
  Indices row = first_indices(std::ssize(b) + 1);
  for (const char letter : a) {
    Index diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      diagonal = std::exchange(
          row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (letter == b[j - 1] ? 0 : 1)}));
    }
  }
  return row.back();
}

}  // namespace

std::string nearest(std::string_view word, const std::vector<std::string>& known) {
  std::string best;
  Index least = std::numeric_limits<Index>::max();
  const std::string wanted = lower_case(word.substr(0, 100));
  for (const std::string& candidate : known) {
    const Index distance = edit_distance(wanted, lower_case(candidate));
    if (distance < least) {
      least = distance;
      best = candidate;
    }
  }
  return best;
}

bool is_misspelling(std::string_view word, const std::vector<std::string>& known) {
  const auto letters_of = [](std::string_view text) {
    std::string letters = lower_case(text.substr(0, 100));
    std::erase_if(letters, [](char letter) {
      return std::string_view("._- ").find(letter) != std::string_view::npos;
    });
    return letters;
  };
  const std::string given = letters_of(word);
  return !given.empty() && std::ranges::any_of(known, [&](const std::string& candidate) {
    const std::string meant = letters_of(candidate);
    const Index allowed = meant.size() >= 6 ? 2 : meant.size() >= 4 ? 1 : 0;
    return meant.starts_with(given[0]) && edit_distance(given, meant) <= allowed;
  });
}

bool Range::holds(double value) const {
  return (value > low || (with_low && value == low)) &&
         (value < high || (with_high && value == high));
}

std::string Range::words() const {
  std::vector<std::string> limits;
  if (std::isfinite(low))
    limits.push_back(fmt::format("{} {}", with_low ? "at least" : "above", low));
  if (std::isfinite(high))
    limits.push_back(fmt::format("{} {}", with_high ? "at most" : "below", high));
  return limits.empty() ? "a finite number"
                        : fmt::format("a number {}", fmt::join(limits, " and "));
}

Options::Options(Value table, std::string path) : table_(std::move(table)), path_(std::move(path)) {
  require(table_.is(Value::Kind::table), "{}: {} = {}: it must be a table", table_.origin, path_,
          table_.inline_toml());
}

std::string Options::full_key(std::string_view key) const {
  return path_.empty() ? std::string(key) : fmt::format("{}.{}", path_, key);
}

void Options::fail(std::string_view key, std::string_view problem) const {
  const Value* value = table_.find(key);
  const std::string& origin = value != nullptr ? value->origin : table_.origin;
  refuse("{}{}{}: {}", origin.empty() ? "" : origin + ": ", full_key(key),
         value != nullptr ? " = " + shortened(value->inline_toml(), 80) : "", problem);
}

void Options::finish() const {
  for (std::size_t k = 0; k < table_.keys.size(); ++k) {
    if (contains(asked_, table_.keys[k])) continue;
    refuse("{}: unknown key '{}'; {}", table_.items[k].origin, full_key(table_.keys[k]),
           asked_.empty() ? "no key is valid here"
                          : fmt::format("the nearest valid key is '{}' (valid here: {})",
                                        nearest(table_.keys[k], asked_), fmt::join(asked_, ", ")));
  }
}

const Value* Options::find(std::string_view key) {
  if (!contains(asked_, key)) asked_.emplace_back(key);
  return table_.find(key);
}

const Value& Options::required(std::string_view key) {
  const Value* value = find(key);
  if (value != nullptr) return *value;
  for (std::size_t k = 0; k < table_.keys.size(); ++k) {
    const std::string& other = table_.keys[k];
    if (!contains(asked_, other) && edit_distance(lower_case(other), key) <= std::ssize(key) / 2) {
      refuse("{}: unknown key '{}'; the nearest valid key is '{}', which is required",
             table_.items[k].origin, full_key(other), key);
    }
  }
  fail(key, "this key is required");
}

double Options::checked_number(std::string_view key, const Value& value, Range range) const {
  if (!value.is_numeric() || !range.holds(value.number))
    fail(key, fmt::format("{} must be {}", value.inline_toml(), range.words()));
  return value.number;
}

std::optional<double> Options::number(std::string_view key, Range range) {
  const Value* value = find(key);
  return value != nullptr ? std::optional(checked_number(key, *value, range)) : std::nullopt;
}

std::optional<Index> Options::integer(std::string_view key, Index low, Index high) {
  const Value* value = find(key);
  if (value == nullptr) return std::nullopt;
  const bool whole = value->is(Value::Kind::number) && value->number == std::floor(value->number) &&
                     std::abs(value->number) < 9e15;
  const Index integer = whole ? static_cast<Index>(value->number) : value->integer;
  if ((!whole && !value->is(Value::Kind::integer)) || integer < low || integer > high) {
    fail(key, fmt::format("it must be a whole number from {} to {}", low, high));
  }
  return integer;
}

std::optional<bool> Options::boolean(std::string_view key) {
  const Value* value = find(key);
  if (value == nullptr) return std::nullopt;
  if (!value->is(Value::Kind::boolean)) fail(key, "it must be true or false");
  return value->integer != 0;
}

std::optional<std::string> Options::text(std::string_view key) {
  const Value* value = find(key);
  if (value == nullptr) return std::nullopt;
  if (!value->is(Value::Kind::text)) fail(key, "it must be text in quotes");
  return value->text;
}

std::optional<Options> Options::table(std::string_view key) {
  const Value* value = find(key);
  return value != nullptr ? std::optional(Options(*value, full_key(key))) : std::nullopt;
}

std::vector<Value> Options::list(std::string_view key) {
  const Value* value = find(key);
  if (value == nullptr) return {};
  return value->as_list();
}

std::vector<double> Options::numbers(std::string_view key, Range range) {
  std::vector<double> values;
  for (const Value& item : list(key)) values.push_back(checked_number(key, item, range));
  return values;
}

std::vector<std::string> Options::texts(std::string_view key) {
  std::vector<std::string> values;
  for (const Value& item : list(key)) {
    if (!item.is(Value::Kind::text)) fail(key, "it must be text in quotes, or a list of such");
    values.push_back(item.text);
  }
  return values;
}

std::vector<Options> Options::tables(std::string_view key) {
  std::vector<Options> values;
  for (const Value& item : list(key)) values.emplace_back(item, full_key(key));
  return values;
}

Indices Options::columns(std::string_view key, const std::vector<std::string>& names) {
  Indices found;
  const auto add = [&](Index column) {
    if (contains(found, column)) fail(key, fmt::format("column {} is given twice", names[column]));
    found.push_back(column);
  };
  for (const Value& item : list(key)) {
    if (!item.is(Value::Kind::text)) {
      if (!item.is_numeric() || item.number != std::floor(item.number) || item.number < 1 ||
          item.number > static_cast<double>(names.size())) {
        fail(key, fmt::format("{} is not a column: they count from 1 to p = {}", item.inline_toml(),
                              names.size()));
      }
      add(static_cast<Index>(item.number) - 1);
      continue;
    }
    for (const std::string& name :
         contains(names, item.text) ? std::vector{item.text} : split(item.text, ',')) {
      if (!contains(names, name))
        fail(key, fmt::format("there is no column '{}'; the nearest is '{}'", name,
                              nearest(name, names)));
      add(position_of(names, name));
    }
  }
  return found;
}

std::optional<Index> Options::word(std::string_view key, const std::vector<std::string>& words) {
  const Value* value = find(key);
  if (value == nullptr) return std::nullopt;
  if (!contains(words, value->plain()))
    fail(key, fmt::format("it must be one of {}", fmt::join(words, ", ")));
  return position_of(words, value->plain());
}

}  // namespace hdsim
