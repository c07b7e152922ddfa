#include "reports/figures/layout.h"

#include <algorithm>

#include "reports/formats/fitting.h"
#include "reports/study/cautions.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// 86 mm and 178 mm, which most journals take.
constexpr double kColumnWidth = 244;
constexpr double kPageWidth = 504;
constexpr double kTicLabelWidth = 32;

double widest(const Chart& chart, std::vector<std::string> Panel::*names) {
  double width = 0;
  for (const Panel& panel : chart.panels) {
    for (const std::string& name : panel.*names)
      width = std::max(width, text_width(clipped(name, kLongestName)));
  }
  return width;
}

double figure_width(const Chart& chart) {
  if (chart.kind == ChartKind::tiles) return kPageWidth;
  if (chart.width != FigureWidth::natural)
    return chart.width == FigureWidth::column ? kColumnWidth : kPageWidth;
  const Panel& first = chart.panels[0];
  const bool crowded = chart.kind == ChartKind::steps || first.series.size() > 8 ||
                       (chart.kind == ChartKind::network && first.labels.size() > 15) ||
                       (chart.kind == ChartKind::points && first.categories.size() > 8) ||
                       widest(chart, &Panel::categories) > 110;
  return chart.panels.size() > 1 || crowded ? kPageWidth : kColumnWidth;
}

Index panel_columns(const Chart& chart, double room) {
  if (chart.columns > 0) return chart.columns;
  const Index count = std::ssize(chart.panels);
  const bool narrow = chart.kind == ChartKind::intervals || chart.kind == ChartKind::zip;
  const Index most = std::max<Index>(1, static_cast<Index>(room / (narrow ? 82 : 105)));
  const Index usual = count == 4 && !narrow ? 2 : count > 9 || narrow ? 4 : 3;
  const Index rows = (count + std::min(usual, most) - 1) / std::min(usual, most);
  return (count + rows - 1) / rows;
}

double panel_height(const Chart& chart, double width) {
  const Panel& first = chart.panels[0];
  const auto rows = static_cast<double>(first.categories.size());
  if (chart.kind == ChartKind::heat || chart.kind == ChartKind::network) return width;
  if (chart.kind == ChartKind::tiles) return kLineHeight * rows;
  if (chart.kind == ChartKind::steps) return 170 + 26 * static_cast<double>(first.labels.size());
  // Several rows of wide panels must still fit a page.
  constexpr double kMostHeight = 460;
  const double most = chart.columns > 0 ? kMostHeight * static_cast<double>(chart.columns) /
                                              static_cast<double>(chart.panels.size())
                                        : kInfinity;
  if (!chart.lists_rows()) return std::clamp(std::min(0.78 * width, most), 85.0, 230.0);
  std::size_t series = 1;
  for (const Panel& panel : chart.panels)
    series = std::max(series, names_its_series(panel) ? 1 : panel.series.size());
  return std::max(50.0, rows * std::max(kLineHeight + 1, 7 * static_cast<double>(series) + 4));
}

std::size_t characters_in(double width) {
  return static_cast<std::size_t>(width / kCharacterWidth);
}

}  // namespace

bool names_its_series(const Panel& panel) {
  return std::ranges::all_of(panel.series, [&](const ChartSeries& series) {
    return series.marks.empty() && contains(panel.categories, series.label);
  });
}

double text_width(std::string_view text) {
  double width = kCharacterWidth * static_cast<double>(character_count(text));
  for (const char letter : text) {
    if ((letter >= 'A' && letter <= 'Z') || (letter >= '0' && letter <= '9')) width += 1;
    if (letter == 'm' || letter == 'w' || letter == 'M' || letter == 'W') width += 3;
  }
  return width;
}

// Returns its height.
double FigureLayout::place_legend(const Chart& chart) {
  std::vector<ChartSeries> entries;
  for (const Panel& panel : chart.panels) {
    for (const ChartSeries& series : panel.series) {
      if (series.label.empty() || names_its_series(panel)) continue;
      auto found = std::ranges::find(entries, series.label, &ChartSeries::label);
      if (found == entries.end()) found = entries.insert(found, {series.label, series.colour});
      found->marks = joined_marks(found->marks, series.marks);
    }
  }
  std::ranges::stable_sort(entries, {}, &ChartSeries::colour);
  double left = 4;
  double middle = 8;
  for (const ChartSeries& entry : entries) {
    const std::string text = clipped(entry.label, kLongestName) + entry.marks;
    const double length = kSampleLength + 4 + text_width(text);
    if (left > 4 && left + length > width) {
      left = 4;
      middle += kLineHeight + 1;
    }
    legend.push_back({text, entry.colour, left, middle});
    left += length + 10;
  }
  return entries.empty() ? 2 : middle + 8;
}

FigureLayout::FigureLayout(const Chart& chart) : width(figure_width(chart)) {
  const bool bare = chart.kind == ChartKind::network;
  const double row_names = chart.lists_rows() ? widest(chart, &Panel::categories) : 0;
  const double least_left = bare ? 4 : row_names > 0 ? row_names + 10 : kTicLabelWidth;
  const Index columns = panel_columns(chart, width - least_left);
  const Index rows = (std::ssize(chart.panels) + columns - 1) / columns;
  const bool own_tics = chart.free_scales && !chart.lists_rows();
  const double tic_room = chart.own_rows ? row_names + 16 : own_tics ? kTicLabelWidth + 6 : 16;
  const double gap = chart.kind == ChartKind::heat ? 60 : tic_room;
  const double right = chart.kind == ChartKind::heat ? 44 : chart.kind == ChartKind::tiles ? 4 : 12;
  const auto width_beside = [&](double left) {
    return (width - left - right - gap * static_cast<double>(columns - 1)) /
           static_cast<double>(columns);
  };
  if (!chart.y_label.empty()) {
    const double room = static_cast<double>(rows) * panel_height(chart, width_beside(least_left));
    y_label = wrapped(clipped(chart.y_label, 90), characters_in(room));
  }
  const double left = least_left + (kLineHeight + 1) * static_cast<double>(y_label.size());
  const double panel_width = width_beside(left);

  const auto x_names = chart.lists_rows() ? &Panel::column_names : &Panel::categories;
  std::size_t name_count = 1;
  for (const Panel& panel : chart.panels)
    name_count = std::max(name_count, (panel.*x_names).size());
  const double name_width = widest(chart, x_names);
  if (name_width + 3 > panel_width / static_cast<double>(name_count)) slant = 90;
  const double below = bare ? 2 : slant == 0 ? 17 : name_width + 8;

  double top = place_legend(chart);
  for (Index first = 0; first < std::ssize(chart.panels); first += columns) {
    std::size_t title_lines = 0;
    for (Index k = first; k < std::min(first + columns, std::ssize(chart.panels)); ++k) {
      PanelBox& box = boxes.emplace_back(
          PanelBox{.left = left + static_cast<double>(k - first) * (panel_width + gap),
                   .width = panel_width,
                   .height = panel_height(chart, panel_width),
                   .first_in_row = k == first});
      for (const std::string& part : split(shortened(chart.panels[k].title, 150), '\n')) {
        for (const std::string& line : wrapped(part, characters_in(panel_width + 8)))
          box.title.push_back(line);
      }
      title_lines = std::max(title_lines, box.title.size());
    }
    top += kLineHeight * static_cast<double>(title_lines) + 6;
    for (Index k = first; k < std::ssize(boxes); ++k) boxes[k].top = top;
    top += boxes.back().height + below;
  }
  x_label_middle = top + kLineHeight / 2;
  for (const std::string& note : chart.notes) {
    for (const std::string& line : wrapped(note, characters_in(width - 8))) notes.push_back(line);
  }
  height =
      top + kLineHeight * static_cast<double>(notes.size() + (chart.x_label.empty() ? 0 : 1)) + 4;
}

}  // namespace hdsim
