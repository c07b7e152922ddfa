#include <algorithm>
#include <array>

#include <toml++/toml.h>

#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/limits.h"
#include "support/values/text.h"
#include "support/values/value.h"

namespace hdsim {
namespace {

// The position of the last character of the string that opens at `at`.
std::size_t end_of_toml_string(std::string_view text, std::size_t at) {
  const char quote = text[at];
  const std::string_view fence =
      text.substr(at, text.substr(at, 3) == std::string(3, quote) ? 3 : 1);
  for (at += fence.size(); at < text.size(); ++at) {
    if (text[at] == '\\' && quote == '"') {
      ++at;
    } else if (text.substr(at).starts_with(fence)) {
      // A long string may end in quotes of its own.
      return fence.size() == 1 ? at : std::min(text.find_first_not_of(quote, at), text.size()) - 1;
    }
  }
  return text.size();
}

// The parser recurses on dotted keys without a limit, so depth is measured before it runs.
void require_shallow(std::string_view text, const std::string& source) {
  Index section = 0;  // The depth of the last [header].
  Index depth = 0;
  Indices outer;  // The depth just inside each open bracket.
  bool in_value = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '"' || letter == '\'') {
      at = end_of_toml_string(text, at);
    } else if (letter == '#') {
      at = std::min(text.find('\n', at), text.size()) - 1;
    } else if (letter == '[' || letter == '{') {
      if (outer.empty() && !in_value) depth = 0;
      outer.push_back(++depth);
    } else if ((letter == ']' || letter == '}') && !outer.empty()) {
      if (!in_value) section = depth;
      outer.pop_back();
    } else if (letter == ',' || letter == '\n') {
      depth = outer.empty() ? section : outer.back();
      in_value = in_value && !outer.empty();
    }
    if (letter == '.') ++depth;
    if (letter == '=') in_value = true;
    if (depth > kMostNesting) {
      refuse("{}, line {}: keys, tables and lists are nested deeper than the limit of {} levels",
             source, 1 + std::count(text.data(), text.data() + at, '\n'), kMostNesting);
    }
  }
}

// TOML has no number 010. It is ten here, unless the key takes a name, which keeps its zeros.
std::string without_leading_zeros(const std::string& key, std::string text) {
  constexpr std::array<std::string_view, 20> kNameKeys = {
      "name",    "title",    "label",         "folder",    "file",      "design",  "path",
      "command", "response", "response_file", "positive",  "row_names", "drop",    "categorical",
      "offset",  "forced",   "terms",         "subvector", "support",   "citation"};
  if (contains(kNameKeys, key.substr(key.rfind('.') + 1)) ||
      key.find("parameters.") != std::string::npos || key.starts_with("groups.") ||
      text.find_first_not_of("0123456789+-.eE[], ") != std::string::npos)
    return text;
  for (std::size_t at = 0; at + 1 < text.size(); ++at) {
    if (at > 0 && !contains(std::string_view("+-[, "), text[at - 1])) continue;
    while (text[at] == '0' && text[at + 1] >= '0' && text[at + 1] <= '9') text.erase(at, 1);
  }
  return text;
}

Value from_toml(const toml::node& node, const std::string& source, bool with_lines) {
  Value value;
  const std::string origin =
      with_lines ? fmt::format("{}, line {}", source, node.source().begin.line) : source;
  if (const toml::table* table = node.as_table()) {
    std::vector<std::pair<std::string, const toml::node*>> entries;
    for (const auto& [key, item] : *table) entries.emplace_back(key.str(), &item);
    std::stable_sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
      return a.second->source().begin < b.second->source().begin;
    });
    for (const auto& [key, item] : entries) {
      value.keys.push_back(key);
      value.items.push_back(from_toml(*item, source, with_lines));
    }
  } else if (const toml::array* array = node.as_array()) {
    value.kind = Value::Kind::list;
    for (const toml::node& item : *array)
      value.items.push_back(from_toml(item, source, with_lines));
  } else if (node.is_string()) {
    value = Value::of(node.as_string()->get());
  } else if (node.is_integer()) {
    value = Value::of(node.as_integer()->get());
  } else if (node.is_floating_point()) {
    value = {.kind = Value::Kind::number, .number = node.as_floating_point()->get()};
  } else if (node.is_boolean()) {
    value = {.kind = Value::Kind::boolean, .integer = node.as_boolean()->get() ? 1 : 0};
  } else {
    refuse("{}: a date or time has no meaning here; put it in quotes", origin);
  }
  value.origin = origin;
  return value;
}

}  // namespace

Value parse_toml(std::string_view text, const std::string& source) {
  require_shallow(text, source);
  try {
    return from_toml(toml::parse(text), source, true);
  } catch (const toml::parse_error& error) {
    refuse("{}, line {}: {}", source, error.source().begin.line, error.description());
  }
}

std::pair<std::string, Value> parse_assignment(std::string_view assignment,
                                               const std::string& origin) {
  const std::size_t equals = assignment.find('=');
  require(equals != std::string_view::npos && equals > 0, "{} {}: expected KEY=VALUE", origin,
          assignment);
  std::string key(assignment.substr(0, equals));
  key.erase(key.find_last_not_of(' ') + 1);
  const std::string text(assignment.substr(equals + 1));
  const std::string document = "value = " + without_leading_zeros(key, text);
  // The points of plain text, such as a long hypothesis, are no nesting.
  if (trimmed(text).find_first_of("[{") == 0 || contains(text, '\n'))
    require_shallow(document, origin + " " + shortened(key, 40));
  try {
    return {key, *from_toml(toml::parse(document), origin, false).find("value")};
  } catch (const toml::parse_error&) {
    Value value = Value::of(text);
    value.origin = origin;
    return {key, value};
  }
}

}  // namespace hdsim
