#pragma once

// The formats of genomics that have a row for each variable, and more than a table in the file.

#include <optional>
#include <string>
#include <vector>

#include "scenarios/files/layout.h"

namespace hdsim {

/// The records of a file's table, and what its format says about them.
struct FramedTable {
  std::vector<Record> records{};
  LayoutHints hints{};
  /// The format's name; empty for plain delimited text.
  std::string_view format{};
  /// The leading columns that describe a row, and the one of them that names it.
  Index label_columns = 0;
  Index name_column = 0;
  /// The numbers of variables and samples, where the file states them.
  std::optional<std::pair<Index, Index>> stated_size{};
};

/// Knows GEO's series matrix and SOFT tables, GCT, featureCounts, HTSeq, STAR and PLINK's .traw.
FramedTable frame_table(std::string_view text, const std::string& source);

/// Such as "__no_feature": the reads that HTSeq or STAR gave to no gene.
bool is_summary_count(std::string_view name);

}  // namespace hdsim
