#include "scenarios/value.h"

#include <algorithm>

#include <fmt/format.h>

#include "methods/core/ordering.h"
#include "methods/core/require.h"
#include "scenarios/limits.h"
#include "scenarios/text.h"

namespace hdsim {
namespace {

std::string toml_string(std::string_view text) {
  std::string out = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') out += '\\';
    if (static_cast<unsigned char>(letter) < 0x20 || letter == 0x7f) {
      out += fmt::format("\\u{:04x}", static_cast<int>(letter));
    } else {
      out += letter;
    }
  }
  return out + '"';
}

std::string toml_key(const std::string& key) {
  constexpr std::string_view kBare =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";
  return !key.empty() && key.find_first_not_of(kBare) == std::string::npos ? key : toml_string(key);
}

std::string toml_lines(const Value& table) {
  std::string out;
  for (std::size_t k = 0; k < table.keys.size(); ++k)
    out += toml_key(table.keys[k]) + " = " + table.items[k].inline_toml() + "\n";
  return out;
}

}  // namespace

Value Value::of(std::string text) { return {.kind = Kind::text, .text = std::move(text)}; }

Value Value::of(std::int64_t integer) {
  return {.kind = Kind::integer, .integer = integer, .number = static_cast<double>(integer)};
}

Value Value::list_of(std::vector<Value> items) {
  return {.kind = Kind::list, .items = std::move(items)};
}

const Value* Value::find(std::string_view key) const {
  return contains(keys, key) ? &items[position_of(keys, key)] : nullptr;
}

Value* Value::find(std::string_view key) {
  return contains(keys, key) ? &items[position_of(keys, key)] : nullptr;
}

Value& Value::entry(std::string_view key) {
  if (Value* found = find(key)) return *found;
  keys.emplace_back(key);
  return items.emplace_back();
}

void Value::erase(std::string_view key) {
  if (!contains(keys, key)) return;
  const Index position = position_of(keys, key);
  items.erase(items.begin() + position);
  keys.erase(keys.begin() + position);
}

void Value::set_path(std::string_view path, Value value) {
  require(std::count(path.begin(), path.end(), '.') < kMostNesting,
          "{}: the key '{}' is nested deeper than the limit of {} levels", value.origin,
          shortened(path, 40), kMostNesting);
  Value* target = this;
  for (std::string_view rest = path;;) {
    require(target->is(Kind::table), "{}: cannot set '{}', since a part of it is not a table",
            value.origin, path);
    const std::size_t dot = rest.find('.');
    target = &target->entry(rest.substr(0, dot));
    if (target->origin.empty()) target->origin = value.origin;
    if (dot == std::string_view::npos) break;
    rest.remove_prefix(dot + 1);
  }
  *target = std::move(value);
}

std::string Value::inline_toml() const {
  if (is(Kind::text)) return toml_string(text);
  if (is(Kind::boolean)) return integer != 0 ? "true" : "false";
  if (is(Kind::integer)) return std::to_string(integer);
  if (is(Kind::number)) return fmt::format("{}", number);
  std::vector<std::string> parts;
  for (std::size_t k = 0; k < items.size(); ++k) {
    parts.push_back((is(Kind::table) ? toml_key(keys[k]) + " = " : "") + items[k].inline_toml());
  }
  return is(Kind::list) ? fmt::format("[{}]", fmt::join(parts, ", "))
                        : fmt::format("{{ {} }}", fmt::join(parts, ", "));
}

std::string Value::plain() const { return is(Kind::text) ? text : inline_toml(); }

std::string Value::document() const {
  Value top;
  std::string sections;
  for (std::size_t k = 0; k < keys.size(); ++k) {
    const Value& item = items[k];
    const bool tables = item.is(Kind::list) && !item.items.empty() &&
                        std::all_of(item.items.begin(), item.items.end(),
                                    [](const Value& part) { return part.is(Kind::table); });
    if (item.is(Kind::table)) {
      sections += fmt::format("\n[{}]\n{}", toml_key(keys[k]), toml_lines(item));
    } else if (tables) {
      for (const Value& part : item.items)
        sections += fmt::format("\n[[{}]]\n{}", toml_key(keys[k]), toml_lines(part));
    } else {
      top.entry(keys[k]) = item;
    }
  }
  return toml_lines(top) + sections;
}

std::vector<std::pair<std::string, Value>> flatten(const Value& table,
                                                   bool (*is_leaf)(const Value&)) {
  std::vector<std::pair<std::string, Value>> leaves;
  for (std::size_t k = 0; k < table.keys.size(); ++k) {
    const Value& item = table.items[k];
    if (!item.is(Value::Kind::table) || (is_leaf != nullptr && is_leaf(item))) {
      leaves.emplace_back(table.keys[k], item);
      continue;
    }
    for (auto& [path, leaf] : flatten(item, is_leaf))
      leaves.emplace_back(table.keys[k] + "." + path, std::move(leaf));
  }
  return leaves;
}

}  // namespace hdsim
