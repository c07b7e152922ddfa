#include "engine/registry/named_columns.h"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

const OptionDescription* column_option(const Registry& registry, const std::string& key) {
  if (key.find("parameters.") != std::string::npos) return nullptr;
  const std::string bare = key.substr(key.rfind('.') + 1);
  for (const MethodEntry& entry : registry.methods()) {
    for (const OptionDescription& option : entry.options) {
      if (option.key == bare &&
          (option.type == OptionType::columns || option.type == OptionType::hypotheses))
        return &option;
    }
  }
  return nullptr;
}

bool holds_only(const Value& value, bool (*is_wanted)(const Value&)) {
  const std::vector<Value> items = value.is(Value::Kind::table) ? value.items : value.as_list();
  return !items.empty() && std::ranges::all_of(items, is_wanted);
}

class ColumnNamer {
 public:
  ColumnNamer(const Variables& variables, std::string key)
      : variables_(&variables), key_(std::move(key)) {}

  [[nodiscard]] Value list(const Value& given) const {
    if (holds_only(given, [](const Value& item) { return item.is(Value::Kind::boolean); }))
      return masked(given);
    if (variables_->factors.empty()) return given;
    const std::vector<std::string> order = in_order();
    const std::vector<Value> items = given.as_list();
    const bool by_number =
        variables_->numbered && std::ranges::all_of(items, [&](const Value& item) {
          return item.is_numeric() && item.number == std::floor(item.number) && item.number >= 1 &&
                 item.number <= static_cast<double>(order.size());
        });
    Value named = Value::list_of({});
    bool changed = by_number;
    for (const Value& item : items) {
      if (by_number) {
        add_columns(order[static_cast<std::size_t>(item.number) - 1], named);
      } else if (!item.is(Value::Kind::text)) {
        named.items.push_back(item);
      } else {
        const bool whole = is_factor(item.text) || contains(variables_->columns, item.text);
        for (const std::string& name : whole ? std::vector{item.text} : split(item.text, ',')) {
          changed = changed || is_factor(name);
          add_columns(name, named);
        }
      }
    }
    return changed ? named : given;
  }

  [[nodiscard]] Value weights(const Value& given) const {
    if (!holds_only(given, [](const Value& item) { return item.is_numeric(); })) return given;
    const Value table = by_name(given);
    Value named;
    for (std::size_t k = 0; k < table.keys.size(); ++k) {
      for (const std::string& column : columns_of(table.keys[k])) {
        // A column's own weight wins over its factor's.
        if (column != table.keys[k] && table.find(column) != nullptr) continue;
        named.keys.push_back(column);
        named.items.push_back(table.items[k]);
      }
    }
    return named;
  }

  // A hypothesis keeps its label, which is the text that the user wrote unless they gave another.
  [[nodiscard]] Value hypotheses(const Value& given) const {
    if (variables_->factors.empty()) return given;
    Value named = Value::list_of({});
    bool changed = false;
    const auto add = [&](const std::string& label, const std::string& text) {
      const std::string own = equations(text);
      changed = changed || own != text;
      named.items.emplace_back().entry(label) = Value::of(own);
    };
    for (const Value& item : given.as_list()) {
      if (item.is(Value::Kind::table)) {
        for (std::size_t k = 0; k < item.keys.size(); ++k) add(item.keys[k], item.items[k].plain());
      } else {
        for (const std::string& text : split(item.plain(), ';')) add(text, text);
      }
    }
    return changed ? named : given;
  }

 private:
  [[nodiscard]] bool is_factor(const std::string& name) const {
    return variables_->factors.contains(name) && !contains(variables_->columns, name);
  }

  [[nodiscard]] std::vector<std::string> columns_of(const std::string& name) const {
    return is_factor(name) ? variables_->factors.at(name) : std::vector{name};
  }

  void add_columns(const std::string& name, Value& named) const {
    for (const std::string& column : columns_of(name)) named.items.push_back(Value::of(column));
  }

  [[nodiscard]] std::vector<std::string> in_order() const {
    std::map<std::string, std::string> factor_of;
    for (const auto& entry : variables_->factors) {
      for (const std::string& column : columns_of(entry.first)) factor_of[column] = entry.first;
    }
    std::vector<std::string> order;
    for (const std::string& column : variables_->columns) {
      const auto found = factor_of.find(column);
      const std::string& name = found == factor_of.end() ? column : found->second;
      if (order.empty() || order.back() != name) order.push_back(name);
    }
    return order;
  }

  // Values without names stand for all the variables, or else for all the columns.
  [[nodiscard]] Value by_name(const Value& given) const {
    if (given.is(Value::Kind::table)) return given;
    Value table{.keys = in_order(), .items = given.as_list()};
    const std::size_t count = table.keys.size();
    if (table.items.size() != count) table.keys = variables_->columns;
    require(table.items.size() == table.keys.size(),
            "{}{}{} has {} values without names, but there are {} predictors{}", given.origin,
            given.origin.empty() ? "" : ": ", key_, table.items.size(), count,
            count == table.keys.size() ? "" : fmt::format(", in {} columns", table.keys.size()));
    return table;
  }

  [[nodiscard]] Value masked(const Value& given) const {
    const Value mask = by_name(given);
    Value named = Value::list_of({});
    for (std::size_t k = 0; k < mask.keys.size(); ++k) {
      if (mask.items[k].integer != 0) add_columns(mask.keys[k], named);
    }
    return named;
  }

  // A factor that is one whole side of an equation becomes a chain, so "g=0" is "`g2`=`g3`=0".
  [[nodiscard]] std::string equations(std::string_view text) const {
    std::string out;
    for (std::size_t at = 0; at < text.size();) {
      std::size_t end = at;
      for (bool quoted = false; end < text.size(); ++end) {
        if (!quoted && (text[end] == '=' || text[end] == ',')) break;
        quoted = quoted != (text[end] == '`');
      }
      const std::string_view side = text.substr(at, end - at);
      const std::string name = replace_all(std::string(trimmed(side)), "`", "");
      const bool stands_for_columns = is_factor(name) && !columns_of(name).empty() &&
                                      (!parse_number(name) || contains(side, '`'));
      out += stands_for_columns ? fmt::format("`{}`", fmt::join(columns_of(name), "`=`"))
                                : std::string(side);
      out += text.substr(end, 1);
      at = end + 1;
    }
    return out;
  }

  const Variables* variables_;
  std::string key_;
};

}  // namespace

Value with_named_columns(const Registry& registry, const std::string& key, const Value& value,
                         const Variables& variables) {
  const OptionDescription* option = column_option(registry, key);
  if (option == nullptr) return value;
  const ColumnNamer namer(variables, key);
  Value named = option->type == OptionType::hypotheses ? namer.hypotheses(value)
                : option->key == "penalty_weights"     ? namer.weights(value)
                                                       : namer.list(value);
  named.origin = value.origin;
  return named;
}

Value with_named_columns(const Registry& registry, Value table, const Variables& variables) {
  for (std::size_t k = 0; k < table.keys.size(); ++k)
    table.items[k] = with_named_columns(registry, table.keys[k], table.items[k], variables);
  return table;
}

}  // namespace hdsim
