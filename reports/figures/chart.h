#pragma once

// What a figure shows, apart from how gnuplot is told.

#include <filesystem>
#include <string>
#include <vector>

#include "methods/core/types.h"
#include "reports/formats/document.h"

namespace hdsim {

/// A line breaks at a point whose `x` is NaN.
struct ChartPoint {
  double x = 0;
  double y = 0;
  /// The ends of a band or interval. A heat map keeps its value in `low`; an edge, its far end.
  double low = kMissing;
  double high = kMissing;
};

/// The colour of what is only background.
inline constexpr Index kGrey = -1;

struct ChartSeries {
  /// Empty leaves it out of the legend.
  std::string label{};
  /// The method's position in the study, which gives it one colour, dash and symbol throughout.
  Index colour = 0;
  std::vector<ChartPoint> points{};
  /// Follow its label in the legend. The chart's notes explain them.
  std::string marks{};
};

/// Text at a place in the data's coordinates.
struct ChartLabel {
  double x = 0;
  double y = 0;
  std::string text{};
  /// The text lies on a dark ground.
  bool light = false;
};

struct Panel {
  std::string title{};
  std::vector<ChartSeries> series{};
  /// Names at 1, 2, ... of the x axis; or of the y axis, where the kind lists its rows.
  std::vector<std::string> categories{};
  /// Where both axes have names, those of the x axis.
  std::vector<std::string> column_names{};
  std::vector<ChartLabel> labels{};
  /// In place of the chart's.
  double reference = kMissing;
};

/// Whether each series has a row to itself, under its own name.
bool names_its_series(const Panel& panel);

enum class ChartKind {
  curves,     ///< Lines with bands.
  points,     ///< Points with error bars, side by side.
  scatter,    ///< Points where they are, with labels that keep clear of one another.
  steps,      ///< A nested-loop plot. Its grey series, from 0 to 1, are the keys' ladders.
  zip,        ///< Horizontal intervals, at the height `x`.
  bars,       ///< Horizontal, the first at the top.
  intervals,  ///< Likewise, with a point for each series.
  heat,
  tiles,    ///< A heat map of values from 0 to 1, with labels. A negative value is a failure.
  network,  ///< The first series holds the edges, and the second the nodes.
};

enum class FigureWidth { natural, column, page };

struct Chart {
  /// The name of the chart's files. Never a user's text.
  std::string name{};
  std::string caption{};
  ChartKind kind = ChartKind::curves;
  std::string x_label{};
  std::string y_label{};
  std::vector<Panel> panels{};
  /// A value to mark with a dashed line.
  double reference = kMissing;
  bool diagonal = false;
  /// Each panel has a scale of its own.
  bool free_scales = false;
  /// The x axis is logarithmic, and falls from left to right.
  bool falling_log_x = false;
  FigureWidth width = FigureWidth::natural;
  /// Lines at the foot of the figure itself, so that they go wherever it goes.
  std::vector<std::string> notes{};
  /// The chart's curves have no symbols.
  bool bare_lines = false;
  /// Each panel lists rows of its own, and so names them.
  bool own_rows = false;
  /// How many panels stand side by side, where each column has one scale. 0 leaves that to the
  /// layout.
  Index columns = 0;

  [[nodiscard]] bool lists_rows() const {
    return kind == ChartKind::bars || kind == ChartKind::intervals || kind == ChartKind::tiles ||
           kind == ChartKind::heat;
  }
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
