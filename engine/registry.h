#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/method.h"

namespace hdsim {

struct OptionHelp {
  std::string_view key;
  std::string_view fallback;
  std::string_view meaning;
  /// A column that `fit` prints only when this option is given.
  std::optional<Field> adds_column{};
};

enum class Serves { gaussian, any_family, graphs, anything };

struct MethodEntry {
  std::string_view name;
  std::string_view summary;
  Serves serves;
  Method (*configure)(Options&, const MethodContext&);
  std::vector<OptionHelp> options;
  /// The columns of `fit` after the term: these, the flag if it is asked for, and then any others.
  std::vector<Field> columns;
  bool flag_column = false;
  /// Its p-values already carry Bonferroni's factor, so no measure may apply that again.
  bool p_values_adjusted = false;
  /// Raised whenever its numbers move, so that a store never mixes two kinds of result.
  int revision = 1;
};

const std::vector<MethodEntry>& method_registry();

/// Throws InputError, with the nearest name, if there is no such method.
const MethodEntry& find_method(const std::string& name);

bool method_has_option(const std::string& method, const std::string& key);

/// Reads a [[method]] table, and refuses anything that would fail on every data set of this shape.
Method configure_method(const Value& table, const MethodContext& context);

}  // namespace hdsim
