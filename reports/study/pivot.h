#pragma once

#include <string>
#include <vector>

#include "reports/formats/document.h"
#include "support/base/numbers.h"

namespace hdsim {

struct PivotEntry {
  std::string setting{}, method{}, term{}, measure{};
  TableCell cell{};
  /// The places of its setting and its method, where those go before the order of appearance.
  std::pair<Index, Index> order{};
};

/// Runs the dimension named by `across` over the columns, and the others down the rows, each in
/// order of first appearance. A dimension with one value goes into the caption, unless that is
/// empty.
Table pivot(const std::vector<PivotEntry>& entries, const std::string& across,
            const std::string& caption);

}  // namespace hdsim
