#include "reports/study/run_health.h"

#include <set>

#include <fmt/core.h>

#include "reports/fit/result_table.h"
#include "support/values/text.h"

namespace hdsim {

std::string describe_progress(const Summary& summary) {
  Index planned = 0;
  Index finished = 0;
  Index failed = 0;
  Index least = std::numeric_limits<Index>::max();
  Index most = 0;
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    for (const SeriesSummary& series : summary.cells[c].series) {
      planned += summary.outline.cells[c].replicates;
      finished += series.finished;
      failed += series.failed;
      if (series.finished > 0) least = std::min(least, series.finished);
      most = std::max(most, series.finished);
    }
  }
  const std::string replicates =
      least >= most ? std::to_string(most) : fmt::format("{} to {}", least, most);
  const std::string fits = finished < planned
                               ? fmt::format("Partial run: {} of {} fits", finished, planned)
                               : fmt::format("{} fits", finished);
  return fmt::format("{} (cells: {}; replicates: {}); {} failed.", fits, summary.cells.size(),
                     replicates, failed);
}

std::vector<Block> failure_blocks(const Summary& summary, const ReportCommands& commands) {
  constexpr std::size_t kMostListed = 30;
  Bullets bullets;
  std::size_t unlisted = 0;
  std::set<std::string> untested;
  std::map<std::pair<std::string, Flag>, Index> flags;
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    for (const SeriesSummary& series : summary.cells[c].series) {
      for (const auto& [flag, count] : series.flags) {
        if (flag != Flag::p_value_bound) flags[{series.label, flag}] += count;
      }
      for (const Measured& measured : series.measures) {
        if (measured.measure == "no_p_value") untested.insert(series.label);
      }
      for (const FailureCount& failure : series.failures) {
        if (bullets.items.size() == kMostListed) {
          ++unlisted;
          continue;
        }
        bullets.items.push_back(fmt::format(
            "{} ({}) failed in {} of {} replicates: {}. Replay one with: {}", series.label,
            summary.outline.describe(summary.outline.cells[c]), failure.count, series.finished,
            failure.message,
            commands.replay(static_cast<Index>(c) + 1, failure.first_replicate, series.label)));
      }
    }
  }
  if (unlisted > 0)
    bullets.items.push_back(
        fmt::format("... and {} more kinds of failure; hdsim export lists every one.", unlisted));
  for (const std::string& label : untested) {
    bullets.items.push_back(fmt::format(
        "{}: some terms have no p-value, and count as not rejected; no_p_value in summary.csv says "
        "how many.",
        label));
  }
  for (const auto& [key, count] : flags) {
    bullets.items.push_back(fmt::format("{}: {} terms, over all replicates, are flagged {}: {}.",
                                        key.first, count, flag_name(key.second),
                                        flag_advice(key.second)));
  }
  if (bullets.items.empty()) return {};
  return {Heading{"Failures and flags"}, bullets};
}

}  // namespace hdsim
