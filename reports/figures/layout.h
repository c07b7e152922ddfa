#pragma once

// Where a figure's parts go. Lengths are in points, from the top left corner. gnuplot's own layout
// differs between its formats, and lets text collide.

#include <string>
#include <vector>

#include "reports/figures/chart.h"

namespace hdsim {

inline constexpr double kFontSize = 8.25;
inline constexpr double kLineHeight = 10.5;
/// A generous mean for a sans-serif face.
inline constexpr double kCharacterWidth = 4.7;
inline constexpr std::size_t kLongestName = 34;
/// The length of a legend's sample of a line.
inline constexpr double kSampleLength = 22;

double text_width(std::string_view text);

struct PanelBox {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;
  bool first_in_row = true;
  std::vector<std::string> title{};
};

struct LegendEntry {
  std::string text{};
  Index colour = 0;
  double left = 0;
  double middle = 0;
};

struct FigureLayout {
  explicit FigureLayout(const Chart& chart);

  double width = 0;
  double height = 0;
  std::vector<PanelBox> boxes;
  std::vector<LegendEntry> legend;
  /// Of the names on the x axis, in degrees.
  int slant = 0;
  double x_label_middle = 0;
  std::vector<std::string> y_label;
  std::vector<std::string> notes;

 private:
  double place_legend(const Chart& chart);
};

}  // namespace hdsim
