#pragma once

// Splits delimited text into records and cells, by the quoting rules of RFC 4180.

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "methods/core/types.h"

namespace hdsim {

struct Record {
  std::string_view text{};
  Index line = 0;
};

/// The records that are not blank. Any line end ends one, except inside a quoted cell.
std::vector<Record> split_records(std::string_view text, const std::string& source,
                                  Index first_line = 1);

class CellSplitter {
 public:
  /// A space stands for any run of spaces and tabs.
  explicit CellSplitter(char separator) : separator_(separator) {}

  /// The cells, trimmed and unquoted. They last until the next call.
  const std::vector<std::string_view>& split(std::string_view record);

 private:
  std::string_view take_cell(std::string_view& rest);

  char separator_;
  std::vector<std::string_view> cells_;
  std::deque<std::string> unescaped_;
};

}  // namespace hdsim
