#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "methods/core/dataset.h"
#include "scenarios/files/layout.h"

namespace hdsim {

/// A row that holds nothing but its labels and then bare numbers.
struct PlainRow {
  std::string_view labels{};
  bool has_point = false;
};

/// Reads such rows into `values`, on all threads. Nearly every row of a large file is one. The
/// others are left for a careful reader, and their values are not yet meaningful.
std::vector<std::optional<PlainRow>> read_plain_rows(const Layout& layout, Index label_columns,
                                                     Matrix& values);

}  // namespace hdsim
