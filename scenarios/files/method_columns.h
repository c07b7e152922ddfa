#pragma once

// What the options of methods say about columns, so that reading a file does not undo it.

#include <string>
#include <vector>

#include "methods/core/types.h"
#include "support/values/value.h"

namespace hdsim {

struct MethodColumns {
  /// By column: whether an option gives its name, and whether it is an offset.
  std::vector<bool> named;
  std::vector<bool> offset;
  /// The columns that options give by number, from 0.
  Indices numbered{};
  /// By column: whether it holds the rows' strata, clusters or weights.
  std::vector<bool> of_rows{};
  /// By column: whether an option gives its name as strata or clusters, and as weights.
  std::vector<bool> labels{};
  std::vector<bool> weights{};
  /// The names that are given as strata or clusters, but are no column's.
  std::vector<std::string> unknown_labels{};
};

/// `methods` holds the name of each method, and those of its options that name columns. What they
/// get wrong is left for the methods to refuse.
MethodColumns find_method_columns(const std::vector<Value>& methods,
                                  const std::vector<std::string>& names);

/// A method's table has this key if its results change with the units of the columns.
inline constexpr const char* kDependsOnUnits = "depends_on_units";

/// Whether any of the tables has that key.
bool depends_on_units(const std::vector<Value>& methods);

}  // namespace hdsim
