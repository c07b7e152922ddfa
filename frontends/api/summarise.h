#pragma once

// What is in a results folder.

#include <filesystem>
#include <ostream>
#include <string>
#include <vector>

#include "frontends/api/session.h"

namespace hdsim {

/// One row of summary.csv.
struct SummaryRow {
  std::string setting{};
  /// The cell's value of each swept key.
  std::vector<std::string> swept{};
  std::string method{};
  std::string term{};
  std::string measure{};
  double value = kMissing;
  double mcse = kMissing;
  /// Those that gave a value, and those that did not.
  Index replicates = 0;
  Index failed = 0;
};

struct SummaryTable {
  std::vector<std::string> swept_keys{};
  std::vector<SummaryRow> rows{};
};

SummaryTable summarise(const Session& session, const std::filesystem::path& folder);

/// Writes the reports again from the store, or from each subfolder's. Returns their main tables.
std::string report(const Session& session, const std::filesystem::path& folder);

/// Every replicate's result as long CSV.
void export_replicates(const Session& session, const std::filesystem::path& folder,
                       std::ostream& out);

}  // namespace hdsim
