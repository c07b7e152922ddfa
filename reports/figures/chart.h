#pragma once

// What a figure shows, apart from how gnuplot is told.

#include <filesystem>
#include <string>
#include <vector>

#include "methods/core/types.h"
#include "reports/formats/document.h"

namespace hdsim {

struct ChartPoint {
  double x = 0;
  double y = 0;
  /// The ends of a band or interval. A heat map keeps its value in `low`; an edge, its far end.
  double low = kMissing;
  double high = kMissing;
};

struct ChartSeries {
  std::string label{};
  /// The method's position in the study, which gives it one colour throughout.
  Index colour = 0;
  std::vector<ChartPoint> points{};
  /// Follow its label in the legend. The chart's notes explain them.
  std::string marks{};
};

struct Panel {
  std::string title{};
  std::vector<ChartSeries> series{};
  /// Names at 1, 2, ... of the x axis; for bars and intervals, of the y axis; or of the nodes.
  std::vector<std::string> categories{};
};

enum class ChartKind {
  curves,     ///< Lines with bands.
  points,     ///< Points with error bars, side by side.
  bars,       ///< Horizontal, the first at the top.
  intervals,  ///< Likewise.
  heat,
  network,  ///< The first series holds the edges and the second the nodes.
};

struct Chart {
  /// Its files' name. Never a user's text.
  std::string name{};
  std::string caption{};
  ChartKind kind = ChartKind::curves;
  std::string x_label{};
  std::string y_label{};
  std::vector<Panel> panels{};
  /// A value to mark with a dashed line.
  double reference = kMissing;
  bool diagonal = false;
  /// Lines at the foot of the figure itself, so that they go wherever it goes.
  std::vector<std::string> notes{};
};

/// A script that draws NAME.svg, and NAME.pdf if gnuplot can, from NAME.dat, which is `data`.
struct GnuplotFiles {
  std::string script;
  std::string data;
};

GnuplotFiles gnuplot_files(const Chart& chart);

/// Writes each chart's files into folder/figures and runs gnuplot there. Without gnuplot the data
/// and scripts are still written, and `warnings` says so.
std::vector<Figure> draw_charts(const std::vector<Chart>& charts,
                                const std::filesystem::path& folder,
                                std::vector<std::string>& warnings);

}  // namespace hdsim
