#pragma once

#include <set>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "methods/core/result.h"

namespace hdsim {

/// Whether a field can have this value, which is not NaN.
bool is_possible(double value, Field field);

/// Builds a result from the table that a user's own method gives. Whatever is wrong with that table
/// throws InputError.
class OwnResult {
 public:
  /// `names` are the data's columns, and must outlive this.
  OwnResult(const std::vector<std::string_view>& fields, const std::vector<std::string>& names);

  [[nodiscard]] const std::vector<Field>& fields() const { return fields_; }

  /// One value for each field. NaN is missing.
  void add(std::string_view term, std::span<const double> values);

  /// It has a row for every column, or for a graph every edge, and adjusted p-values.
  Result finish(bool graph);

 private:
  const std::vector<std::string>* names_;
  std::unordered_map<std::string_view, Index> columns_;
  std::vector<Field> fields_;
  std::set<std::string> seen_;
  Result result_;
};

}  // namespace hdsim
