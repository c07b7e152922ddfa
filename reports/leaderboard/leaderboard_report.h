#pragma once

#include "reports/figures/chart.h"
#include "reports/leaderboard/leaderboard.h"

namespace hdsim {

struct LeaderboardReport {
  std::vector<std::string> findings{};
  /// Each method's record over all cells.
  Table overview{};
  /// Every cell of each promise, and then the methods that promise nothing.
  std::vector<Table> details{};
  /// Error against power, with a panel for each promise that several methods make.
  Chart trade_off{};
  /// The chart has no panel if no method promises anything.
  Chart heat_map{};
};

LeaderboardReport leaderboard_report(const Summary& summary);

std::string leaderboard_csv(const Summary& summary);

}  // namespace hdsim
