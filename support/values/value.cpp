#include "support/values/value.h"

#include <algorithm>

#include <boost/locale/utf.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/limits.h"
#include "support/values/text.h"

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

void require_utf8(std::string_view text) {
  namespace utf = boost::locale::utf;
  for (auto next = text.begin(); next != text.end();) {
    const std::string_view before(text.begin(), next);
    if (!utf::is_valid_codepoint(utf::utf_traits<char>::decode(next, text.end()))) {
      refuse(
          "the text that begins '{}' cannot be saved with the study, since its byte {} is not "
          "UTF-8; write it, or rename its file, in UTF-8",
          shortened(before, 60), before.size() + 1);
    }
  }
}

constexpr std::size_t kLineWidth = 96;

// The TOML parser drops Unicode's other spaces too from the start of a joined line.
bool may_start_line(char letter) {
  return letter != ' ' && static_cast<unsigned char>(letter) < 0x80;
}

// In TOML a backslash at the end of a line joins it to the next one's first word.
std::string wrapped_string(std::string_view text, const std::string& indent) {
  std::string quoted = toml_string(text);
  if (indent.size() + quoted.size() <= kLineWidth || !may_start_line(quoted[1])) return quoted;
  std::string out = "\"\"\"";
  for (std::string_view rest = std::string_view(quoted).substr(1, quoted.size() - 2);
       !rest.empty();) {
    const std::size_t space =
        rest.size() > kLineWidth - 8 ? rest.rfind(' ', kLineWidth - 8) : std::string_view::npos;
    std::size_t end = space == std::string_view::npos ? rest.size() : space + 1;
    while (end < rest.size() && (rest[end - 1] != ' ' || !may_start_line(rest[end]))) ++end;
    out += "\\\n" + indent + "  " + std::string(rest.substr(0, end));
    rest.remove_prefix(end);
  }
  return out + "\"\"\"";
}

std::string readable_toml(const Value& value) {
  if (value.is(Value::Kind::text)) return wrapped_string(value.text, "");
  std::string out = value.inline_toml();
  if (!value.is(Value::Kind::list) || out.size() <= kLineWidth || value.items[0].is_numeric())
    return out;
  out = "[\n";
  for (const Value& item : value.items)
    out += "  " +
           (item.is(Value::Kind::text) ? wrapped_string(item.text, "  ") : item.inline_toml()) +
           ",\n";
  return out + "]";
}

std::string toml_lines(const Value& table, bool readable) {
  std::string out;
  for (std::size_t k = 0; k < table.keys.size(); ++k)
    out += toml_key(table.keys[k]) + " = " +
           (readable ? readable_toml(table.items[k]) : table.items[k].inline_toml()) + "\n";
  return out;
}

std::string toml_document(const Value& table, bool readable) {
  Value top;
  std::string sections;
  for (std::size_t k = 0; k < table.keys.size(); ++k) {
    const Value& item = table.items[k];
    const std::string key = toml_key(table.keys[k]);
    const bool tables = item.is(Value::Kind::list) && !item.items.empty() &&
                        std::all_of(item.items.begin(), item.items.end(),
                                    [](const Value& part) { return part.is(Value::Kind::table); });
    if (item.is(Value::Kind::table)) {
      sections += fmt::format("\n[{}]\n{}", key, toml_lines(item, readable));
    } else if (tables) {
      for (const Value& part : item.items)
        sections += fmt::format("\n[[{}]]\n{}", key, toml_lines(part, readable));
    } else {
      top.entry(table.keys[k]) = item;
    }
  }
  return toml_lines(top, readable) + sections;
}

}  // namespace

Value Value::of(std::string text) { return {.kind = Kind::text, .text = std::move(text)}; }

Value Value::of(std::int64_t integer) {
  return {.kind = Kind::integer, .integer = integer, .number = static_cast<double>(integer)};
}

Value Value::of_number(double number) { return {.kind = Kind::number, .number = number}; }

Value Value::of_boolean(bool truth) { return {.kind = Kind::boolean, .integer = truth ? 1 : 0}; }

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

std::string Value::document() const { return toml_document(*this, false); }

std::string Value::readable_document() const { return toml_document(*this, true); }

void require_writable(const Value& value) {
  require_utf8(value.text);
  for (const std::string& key : value.keys) require_utf8(key);
  for (const Value& item : value.items) require_writable(item);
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

Value Value::of_texts(const std::vector<std::string>& texts) {
  Value list = list_of({});
  for (const std::string& text : texts) list.items.push_back(of(text));
  return list;
}

}  // namespace hdsim
