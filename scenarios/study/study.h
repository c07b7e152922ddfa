#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "support/values/options.h"

namespace hdsim {

/// Whether the named method has this option. It lets `method.KEY` reach just the methods that do.
using HasOption = std::function<bool(const std::string& method, const std::string& key)>;

/// A study file with its overrides applied.
struct StudyFile {
  Value document{};
  /// Where its relative paths start.
  std::filesystem::path folder{};
  /// The names of all the studies that it extends.
  std::vector<std::string> bases{};
};

/// Such a table replaces the one before it; any other is merged into it, key by key.
bool replaces_whole(const Value& table);

/// Applies an override, over whatever the settings and the sweep say for that key.
void override_key(Value& document, const std::string& key, const Value& value,
                  const HasOption& has_option);

/// One setting with one combination of the swept values.
struct Cell {
  std::string setting{};
  std::vector<std::string> swept{};
  Value data{};
  std::vector<Value> methods{};
};

std::vector<std::string> swept_keys(const Value& document);

/// A sweep over such a key draws a power curve.
bool is_coefficient_key(const std::string& key);

/// Settings vary slowest, and the last swept key fastest.
std::vector<Cell> expand_cells(const Value& document, const HasOption& has_option);

/// A method table's label, which defaults to its name.
std::string method_label(const Value& method);

}  // namespace hdsim
