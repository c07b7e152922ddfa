#pragma once

#include <string>
#include <vector>

#include "reports/formats/document.h"

namespace hdsim {

struct PivotEntry {
  std::string setting{}, method{}, term{}, measure{};
  TableCell cell{};
};

/// Runs the dimension named by `across` over the columns, and the others down the rows, each in
/// order of first appearance. A dimension with one value goes into the caption.
Table pivot(const std::vector<PivotEntry>& entries, const std::string& across,
            const std::string& caption);

}  // namespace hdsim
