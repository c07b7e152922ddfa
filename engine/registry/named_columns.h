#pragma once

// The other ways in which an option may speak of columns, put into the one that methods read.

#include <string>
#include <vector>

#include "engine/registry/registry.h"
#include "scenarios/files/data_file_options.h"

namespace hdsim {

/// The predictors as their owner knows them, where a factor is one variable with several columns.
struct Variables {
  std::vector<std::string> columns{};
  Factors factors{};
  /// Whether a number counts the variables, as it does for a data frame, and not the columns.
  bool numbered = false;
};

/// An option's value with the names of columns in place of a factor's name, a mask of true and
/// false, or weights that are given by position. Any other value is returned as it is. `key` may
/// begin with a method's label.
Value with_named_columns(const Registry& registry, const std::string& key, const Value& value,
                         const Variables& variables);

/// The same for each option of a table.
Value with_named_columns(const Registry& registry, Value table, const Variables& variables);

}  // namespace hdsim
