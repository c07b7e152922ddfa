#include <algorithm>

#include <toml++/toml.h>

#include "methods/core/require.h"
#include "scenarios/value.h"

namespace hdsim {
namespace {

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
    for (const auto& [key, item] : entries) value.entry(key) = from_toml(*item, source, with_lines);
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
  try {
    return from_toml(toml::parse(text), source, true);
  } catch (const toml::parse_error& error) {
    refuse("{}, line {}: {}", source, error.source().begin.line, error.description());
  }
}

std::pair<std::string, Value> parse_assignment(std::string_view assignment) {
  const std::size_t equals = assignment.find('=');
  require(equals != std::string_view::npos && equals > 0, "--set {}: expected KEY=VALUE",
          assignment);
  std::string key(assignment.substr(0, equals));
  key.erase(key.find_last_not_of(' ') + 1);
  const std::string text(assignment.substr(equals + 1));
  try {
    return {key, *from_toml(toml::parse("value = " + text), "--set", false).find("value")};
  } catch (const toml::parse_error&) {
    Value value = Value::of(text);
    value.origin = "--set";
    return {key, value};
  }
}

}  // namespace hdsim
