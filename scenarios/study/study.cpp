#include "scenarios/study/study.h"

#include <array>
#include <set>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/limits.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

using Assignments = std::vector<std::pair<std::string, Value>>;

std::vector<std::string> keys_together(const Value& document) {
  if (document.find("together") == nullptr) return {};
  return Options(document, "").texts("together");
}

Assignments sweep_of(const Value& document) {
  const Value* sweep = document.find("sweep");
  if (sweep == nullptr) return {};
  Assignments keys = flatten(Options(*sweep, "sweep").value());
  for (const auto& [key, values] : keys) {
    require(values.is(Value::Kind::list) && !values.items.empty(),
            "{}: sweep key '{}' needs a list of values", values.origin, key);
    if (contains(keys_together(document), key)) continue;
    std::set<std::string> seen;
    for (const Value& value : values.items) {
      require(seen.insert(value.plain()).second, "{}: sweep key '{}' repeats the value {}",
              values.origin, key, value.plain());
    }
  }
  return keys;
}

// For each cell of a setting, the place of its value in each swept list. The keys of "together" all
// take the place that the first of them has.
std::vector<Indices> sweep_places(const Value& document, const Assignments& sweep,
                                  std::size_t settings) {
  const std::vector<std::string> together = keys_together(document);
  for (const std::string& key : together) {
    if (!contains(swept_keys(document), key))
      Options(document, "").fail("together", fmt::format("'{}' is not a swept key", key));
  }
  const auto leader = std::ranges::find_if(
      sweep, [&](const auto& entry) { return contains(together, entry.first); });
  const auto follows = [&](const auto& entry) {
    return contains(together, entry.first) && entry.first != leader->first;
  };
  auto count = static_cast<double>(settings);
  for (const auto& entry : sweep) {
    const std::size_t size = entry.second.items.size();
    if (!follows(entry)) count *= static_cast<double>(size);
    if (follows(entry) && size != leader->second.items.size())
      Options(document, "")
          .fail("together", fmt::format("'{}' has {} values, and '{}' has {}", entry.first, size,
                                        leader->first, leader->second.items.size()));
  }
  require(count <= kMostCells, "the sweep has {:.0f} cells; the limit is {}", count, kMostCells);
  std::vector<Indices> places(1);
  for (const auto& entry : sweep) {
    for (const Indices& earlier : std::exchange(places, {})) {
      for (Index k = 0; k < std::ssize(entry.second.items); ++k) {
        if (!follows(entry) || k == earlier[leader - sweep.begin()])
          places.emplace_back(earlier).push_back(k);
      }
    }
  }
  return places;
}

std::string method_name(const Value& method) {
  return method.find("name") != nullptr ? method.find("name")->plain() : "";
}

// A parameter that a user's method or generator is given can be changed by its bare name.
std::string own_path(const Value& table, const std::string& path) {
  const std::string key = path.substr(0, path.find('.'));
  const Value* parameters = table.find("parameters");
  const bool is_parameter =
      parameters != nullptr && parameters->find(key) != nullptr && table.find(key) == nullptr;
  return is_parameter ? "parameters." + path : path;
}

void set_own_key(Value& method, const std::string& path, const Value& value,
                 const HasOption& has_option) {
  const std::string own = own_path(method, path);
  // A user's code may have parameters of these names for purposes of its own.
  constexpr auto kSharedKeys =
      std::to_array<std::string_view>({"strata", "cluster", "weights", "weight_kind", "ties"});
  const std::string key = path.substr(0, path.find('.'));
  const bool is_option = own == path || key == "label" || key == "skip" ||
                         (has_option(method_name(method), key) && !contains(kSharedKeys, key));
  method.set_path(is_option ? path : own, value);
}

// Takes "LABEL.KEY", "method.LABEL.KEY", or "method.KEY" for every method that has the option.
void set_method_key(std::vector<Value>& methods, const std::string& path, const Value& value,
                    const HasOption& has_option) {
  const std::string rest = path.starts_with("method.") ? path.substr(7) : path;
  bool reached = false;
  for (const auto& identify : {method_label, method_name}) {
    for (Value& method : methods) {
      const std::string prefix = identify(method) + ".";
      if (!rest.starts_with(prefix)) continue;
      set_own_key(method, rest.substr(prefix.size()), value, has_option);
      reached = true;
    }
    if (reached) return;
  }
  std::vector<std::string> prefixes{"data", "method"};
  for (Value& method : methods) {
    prefixes.push_back(method_label(method));
    if (!has_option(method_name(method), rest.substr(0, rest.find('.'))) &&
        own_path(method, rest) == rest)
      continue;
    set_own_key(method, rest, value, has_option);
    reached = true;
  }
  require(reached || rest.find('.') != std::string::npos,
          "{0}: unknown key '{1}': no method of this study has that option (see ‹list_methods›). "
          "For a key of the data, write data.{2}",
          value.origin, path, rest);
  require(reached,
          "{}: unknown key '{}'. Write data.KEY, LABEL.KEY for one method, or method.KEY for every "
          "method that has the option; the nearest beginning is '{}'",
          value.origin, path, nearest(path.substr(0, path.find('.')), prefixes));
}

void set_data_key(Value& data, const std::string& path, const Value& value) {
  constexpr auto kGeneratorKeys = std::to_array<std::string_view>(
      {"offset", "truth", "timeout", "watch", "p_over_n", "test_n"});
  data.set_path(contains(kGeneratorKeys, path) ? path : own_path(data, path), value);
}

void set_cell_key(Cell& cell, const std::string& path, const Value& value,
                  const HasOption& has_option) {
  if (path.starts_with("data.")) return set_data_key(cell.data, path.substr(5), value);
  set_method_key(cell.methods, path, value, has_option);
}

std::vector<Cell> setting_cells(const Value& document, const HasOption& has_option) {
  Options top(document, "");
  Cell base{.setting = "default", .data = Options(top.required("data"), "data").value()};
  top.required("method");
  for (const Options& method : top.tables("method")) base.methods.push_back(method.value());
  if (base.methods.empty()) top.fail("method", "a study needs at least one [[method]]");
  std::vector<Cell> cells;
  for (Options& setting : top.tables("setting")) {
    Cell cell = base;
    cell.setting = setting.required("name").plain();
    for (const Cell& earlier : cells) {
      if (earlier.setting == cell.setting) setting.fail("name", "two settings have this name");
    }
    for (const auto& [path, value] : flatten(setting.value(), replaces_whole)) {
      if (path != "name") set_cell_key(cell, path, value, has_option);
    }
    cells.push_back(std::move(cell));
  }
  return cells.empty() ? std::vector{base} : cells;
}

// Rewrites a table as dotted keys, with `key` last so that it is the one that counts.
void put_last(Value& table, const std::string& key, const Value& value) {
  Value rewritten{.origin = table.origin};
  for (auto& [path, leaf] : flatten(table, replaces_whole)) {
    if (path != key) rewritten.entry(path) = std::move(leaf);
  }
  rewritten.entry(key) = value;
  table = std::move(rewritten);
}

void place_override(Value& document, const std::string& path, const Value& value,
                    const HasOption& has_option) {
  if (Value* settings = document.find("setting");
      settings != nullptr && settings->is(Value::Kind::list) && !settings->items.empty()) {
    for (Value& setting : settings->items) put_last(setting, path, value);
    return;
  }
  if (path.starts_with("data.")) return set_data_key(document.entry("data"), path.substr(5), value);
  std::vector<Value> methods = Options(document, "").list("method");
  set_method_key(methods, path, value, has_option);
  document.entry("method") = Value::list_of(std::move(methods));
}

// A sweep can reach the same key under another spelling, and would then win silently.
void require_not_swept(const Value& document, const std::string& path, const Value& value,
                       const HasOption& has_option) {
  const auto content = [](const Cell& cell) {
    return cell.data.inline_toml() + Value::list_of(cell.methods).inline_toml();
  };
  for (Cell& cell : expand_cells(document, has_option)) {
    const std::string before = content(cell);
    set_cell_key(cell, path, value, has_option);
    require(content(cell) == before,
            "{}: the sweep also sets '{}'; override it by the sweep's own key ({})", value.origin,
            path, fmt::join(swept_keys(document), ", "));
  }
}

}  // namespace

bool replaces_whole(const Value& table) {
  return table.find("kind") != nullptr || table.find("at") != nullptr ||
         table.find("drawn") != nullptr;
}

std::string method_label(const Value& method) {
  return method.find("label") != nullptr ? method.find("label")->plain() : method_name(method);
}

void override_key(Value& document, const std::string& key, const Value& value,
                  const HasOption& has_option) {
  constexpr std::array<std::string_view, 8> kOwnKeys = {"name",   "title",  "seed",   "replicates",
                                                        "levels", "report", "groups", "source"};
  if (contains(kOwnKeys, key.substr(0, key.find('.')))) return document.set_path(key, value);
  Options top(document, "");
  const std::string path =
      top.required("data").find(key.substr(0, key.find('.'))) != nullptr ? "data." + key : key;
  const std::string swept = path.starts_with("sweep.") ? path.substr(6) : path;
  if (path != swept || contains(swept_keys(document), swept)) {
    Value sweep;
    for (auto& [name, values] : sweep_of(document)) sweep.entry(name) = std::move(values);
    sweep.entry(swept) = value.is(Value::Kind::list) ? value : Value::list_of({value});
    document.entry("sweep") = sweep;
    return;
  }
  place_override(document, path, value, has_option);
  if (document.find("sweep") != nullptr) require_not_swept(document, path, value, has_option);
}

std::vector<std::string> swept_keys(const Value& document) {
  std::vector<std::string> keys;
  for (const auto& entry : sweep_of(document)) keys.push_back(entry.first);
  return keys;
}

bool is_coefficient_key(const std::string& key) { return key.starts_with("data.coefficients"); }

std::vector<Cell> expand_cells(const Value& document, const HasOption& has_option) {
  const std::vector<Cell> settings = setting_cells(document, has_option);
  const Assignments sweep = sweep_of(document);
  const std::vector<Indices> places = sweep_places(document, sweep, settings.size());
  std::vector<Cell> cells;
  for (const Cell& setting : settings) {
    std::set<std::vector<std::string>> seen;
    for (const Indices& place : places) {
      Cell& cell = cells.emplace_back(setting);
      for (std::size_t k = 0; k < sweep.size(); ++k) {
        const Value& value = sweep[k].second.items[place[k]];
        cell.swept.push_back(value.plain());
        set_cell_key(cell, sweep[k].first, value, has_option);
      }
      require(seen.insert(cell.swept).second,
              "the keys that are swept together repeat the values {}", fmt::join(cell.swept, ", "));
    }
  }
  return cells;
}

}  // namespace hdsim
