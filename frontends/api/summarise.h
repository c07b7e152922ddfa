#pragma once

// What is in a results folder.

#include <filesystem>
#include <map>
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
  /// The replicates that gave a value, and those that did not.
  Index replicates = 0;
  Index failed = 0;
  /// The 95% interval and the nominal value, as reports show them, and the measure in words.
  double lower = kMissing;
  double upper = kMissing;
  double nominal = kMissing;
  std::string words{};
  /// Where a paper has this value.
  double published = kMissing;
  std::string verdict{};
  /// Such as " (λ = 0.1)", from the swept options that make a difference to the method.
  std::string variant{};
};

struct SummaryTable {
  std::vector<std::string> swept_keys{};
  std::vector<SummaryRow> rows{};
  /// What reports call each method, setting and swept key.
  std::map<std::string, std::string> labels{};
  /// The term and the measure of the main figure's panels.
  std::vector<std::pair<std::string, std::string>> main{};
  /// The short form of each swept key, such as "ρ".
  std::map<std::string, std::string> symbols{};
};

SummaryTable summarise(const Session& session, const std::filesystem::path& folder);

/// Writes the reports again from the store, or from each subfolder's. Returns their findings.
/// `style` changes the title or keys of the [report] table, for these reports alone.
std::string report(const Session& session, const std::filesystem::path& folder,
                   const Overrides& style = {});

/// Visits every replicate's result, in the order of export_replicates.
struct ReplicateResult {
  const std::string& setting;
  const std::vector<std::string>& swept;
  const std::string& method;
  Index replicate;
  /// Empty if the fit succeeded.
  const std::string& failure;
  const Result& result;
};
/// Returns the swept keys. `visit` is called on another thread.
std::vector<std::string> visit_replicates(const Session& session,
                                          const std::filesystem::path& folder,
                                          const std::function<void(const ReplicateResult&)>& visit);

/// Every replicate's result as long CSV.
void export_replicates(const Session& session, const std::filesystem::path& folder,
                       std::ostream& out);

}  // namespace hdsim
