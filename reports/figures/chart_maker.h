#pragma once

// What the figures of a study share.

#include "reports/figures/chart.h"
#include "reports/study/cautions.h"

namespace hdsim {

inline constexpr Index kMostPanels = 12;

class ChartMaker {
 public:
  explicit ChartMaker(const Summary& study);

  /// The method's series in a panel, which is added if need be.
  ChartSeries& series_in(Panel& panel, const std::string& label) const;

  /// Adds the measure with its 95% interval, and notes what it rests on.
  void add_point(Panel& panel, const std::string& label, double x, const Measured& measured);

  /// The value to mark; NaN if there is none, or if the methods promise several.
  [[nodiscard]] double reference_for(const Headline& headline) const;

  /// Adds the chart, if it shows anything. Of too many panels, an even spread stands for the rest.
  void keep(Chart chart, bool with_intervals = true);

  const Summary* summary;
  const Outline* outline;
  Wording words;
  std::vector<std::string> labels;
  std::vector<Chart> charts;

 private:
  Cautions cautions_;  // Of the chart in the making.
};

}  // namespace hdsim
