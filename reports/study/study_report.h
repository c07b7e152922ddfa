#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "engine/store/store.h"
#include "reports/study/comparison.h"
#include "reports/study/run_health.h"

namespace hdsim {

struct StudyReport {
  /// The name of its folder, and of the published table.
  std::string name{};
  std::string published{};
  std::string title{};
  /// The size of the study.
  std::string headline{};
  /// The findings and one table, for a terminal.
  std::string text{};
  std::vector<Comparison> comparisons{};
  std::vector<std::string> warnings{};
};

/// Writes every file of a run's folder, from its store and a summary of that. The page shows
/// `cautions` among its findings.
StudyReport write_study_report(const Store& store, const Summary& summary,
                               const ReportCommands& commands,
                               const std::vector<std::string>& cautions = {});

/// index.html, one comparison.csv, and the verdicts' counts as verdicts.md, for studies whose
/// folders are in `folder`. Returns the totals.
std::string write_index(const std::vector<StudyReport>& reports,
                        const std::filesystem::path& folder);

}  // namespace hdsim
