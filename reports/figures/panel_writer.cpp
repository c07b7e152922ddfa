#include "reports/figures/panel_writer.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reports/formats/fitting.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr const char* kGuideStyle = "lc rgb '#606060' lw 0.6*line dt (4,3)";
constexpr const char* kGridStyle = "lt 1 lc rgb '#e8e8e8' lw 0.5*line";
constexpr std::size_t kMostSymbols = 30;

// Spreads the series side by side within one category.
double dodge(std::size_t position, std::size_t count) {
  return 0.7 * ((static_cast<double>(position) + 0.5) / static_cast<double>(count) - 0.5);
}

// 1, 2 and 5 times the powers of ten.
std::vector<std::string> round_logarithmic(const Extent& extent) {
  std::vector<std::string> tics;
  for (auto power = static_cast<int>(std::floor(std::log10(extent.low)));
       power <= std::log10(extent.high); ++power) {
    for (const int lead : {1, 2, 5})
      tics.push_back(fmt::format("'{0:g}' {0:e}", lead * std::pow(10.0, power)));
  }
  return tics;
}

}  // namespace

std::string DataBlocks::add(const std::string& title, const ChartSeries& series) {
  text += fmt::format("# {} {}\n# x y low high\n", single_line(title), single_line(series.label));
  for (const auto& [x, y, low, high] : series.points) {
    text += std::isnan(x)
                ? "\n"
                : replace_all(fmt::format("{:.10g} {:.10g} {:.10g} {:.10g}\n", x, y, low, high),
                              "-nan", "nan");
  }
  if (series.points.empty()) text += "nan nan nan nan\n";
  text += "\n\n";
  return fmt::format("'{}' index {}", file_name, count++);
}

PanelWriter::PanelWriter(const Chart& chart, const FigureLayout& layout, std::size_t position,
                         DataBlocks& data)
    : chart_(&chart),
      panel_(&chart.panels[position]),
      box_(&layout.boxes[position]),
      slant_(layout.slant),
      reference_(std::isnan(panel_->reference) ? chart.reference : panel_->reference) {
  for (const Panel& panel : chart.panels) {
    const bool in_column = chart.columns > 0 && (&panel - panel_) % chart.columns == 0;
    if (!chart.free_scales || &panel == panel_ || in_column) cover(panel);
  }
  values_.cover(reference_);
  for (const ChartSeries& series : panel_->series)
    sources_.push_back(data.add(panel_->title, series));
}

void PanelWriter::cover(const Panel& panel) {
  for (const ChartSeries& series : panel.series) {
    if (chart_->kind == ChartKind::steps && series.colour == kGrey) continue;
    for (const auto& [x, y, low, high] : series.points) {
      if (std::isnan(x)) continue;
      places_.cover(x);
      for (const double value : {y, low, high}) values_.cover(value);
      if (chart_->diagonal) values_.cover(x);
    }
  }
}

void PanelWriter::set_number_axis(char axis, const Extent& extent) {
  const double intervals = axis == 'x' ? std::clamp(box_->width / 30, 2.6, 8.0)
                                       : std::clamp(box_->height / 17, 3.0, 7.0);
  const bool labelled = axis == 'x' || box_->first_in_row || chart_->free_scales;
  settings_ += fmt::format("set {0}range {1}\nset {0}tics {2:e} format '{3}'\n", axis,
                           extent.range(), extent.tic_step(intervals), labelled ? "%g" : "");
}

void PanelWriter::set_name_axis(char axis, const std::vector<std::string>& names) {
  std::vector<std::string> tics;
  for (const std::string& name : names) {
    // A tic's label is a format string.
    const std::string text =
        axis == 'x' || box_->first_in_row || chart_->own_rows ? clipped(name, kLongestName) : "";
    tics.push_back(
        fmt::format("{} {}", replace_all(gnuplot_text(text), "%", "%%"), tics.size() + 1));
  }
  const auto end = static_cast<double>(names.size()) + 0.5;
  settings_ += fmt::format(
      "set {0}range {1}\nset {0}tics ({2}) scale 0{3}\n", axis,
      (axis == 'x' ? Extent{0.5, end} : Extent{end, 0.5}).range(), fmt::join(tics, ", "),
      axis == 'x' && slant_ != 0 ? fmt::format(" rotate by {} right", slant_) : "");
}

void PanelWriter::add_reference(char axis) {
  if (std::isnan(reference_)) return;
  const std::string value = fmt::format("first {:e}", reference_);
  settings_ += axis == 'y' ? fmt::format("set arrow from graph 0, {0} to graph 1, {0}", value)
                           : fmt::format("set arrow from {0}, graph 0 to {0}, graph 1", value);
  settings_ += fmt::format(" nohead front {}\n", kGuideStyle);
}

void PanelWriter::add_plot(const std::string& source, const std::string& how) {
  plots_.push_back(source + " using " + how);
}

// A label goes on the side nearer the middle, and is left out if it would touch an earlier one.
void PanelWriter::add_clear_labels(const Extent& x, const Extent& y) {
  std::vector<ChartPoint> taken;
  for (const ChartLabel& label : panel_->labels) {
    const std::string text = clipped(label.text, 20);
    const double across = box_->width * (label.x - x.low) / (x.high - x.low);
    const double up = box_->height * (label.y - y.low) / (y.high - y.low);
    const bool leftwards = across > box_->width / 2;
    const double start = leftwards ? across - 4 - text_width(text) : across;
    const ChartPoint own{.y = up, .low = start, .high = start + text_width(text) + 4};
    if (std::ranges::any_of(taken, [&](const ChartPoint& other) {
          return std::abs(other.y - up) < kFontSize && other.low < own.high && own.low < other.high;
        }))
      continue;
    taken.push_back(own);
    settings_ +=
        fmt::format("set label {} at {:e},{:e} {} front point pt 6 ps symbol lc rgb 'black'\n",
                    gnuplot_text(text), label.x, label.y,
                    leftwards ? "right offset -0.6,0" : "left offset 0.6,0");
  }
}

void PanelWriter::write_measures() {
  // More bands than these would hide one another.
  constexpr std::size_t kMostBands = 4;
  settings_ += fmt::format("set grid ytics {}\n", kGridStyle);
  set_number_axis('y', values_.padded());
  if (chart_->falling_log_x) {
    settings_ += fmt::format("set logscale x\nset xrange {}\nset xtics ({})\n",
                             Extent{places_.high, 0.97 * places_.low}.range(),
                             fmt::join(round_logarithmic(places_), ", "));
  } else if (panel_->categories.empty()) {
    set_number_axis('x', places_.padded());
  } else {
    set_name_axis('x', panel_->categories);
  }
  add_reference('y');
  add_clear_labels(places_.padded(), values_.padded());
  if (chart_->diagonal) plots_.push_back(fmt::format("x with lines {}", kGuideStyle));
  const std::size_t count = panel_->series.size();
  for (std::size_t s = 0; s < count; ++s) {
    const Index colour = panel_->series[s].colour;
    const std::size_t size = panel_->series[s].points.size();
    const bool curve = chart_->kind == ChartKind::curves;
    const std::string x =
        chart_->kind == ChartKind::points ? fmt::format("($1+({}))", dodge(s, count)) : "1";
    if (curve && count <= kMostBands && size > 1) {
      add_plot(sources_[s], "1:3:4 with filledcurves fs transparent solid 0.16 noborder " +
                                colour_words(colour));
    } else if (size <= kMostSymbols || chart_->kind == ChartKind::scatter) {
      add_plot(sources_[s],
               x + ":3:(0):($4-$3) with vectors nohead lw 0.6*line " + colour_words(colour));
    }
    if (curve) add_plot(sources_[s], "1:2 with lines " + line_words(colour));
    if (curve && (colour == kGrey || chart_->falling_log_x || chart_->bare_lines)) continue;
    // A long curve keeps a few symbols, staggered so that those of two series do not coincide.
    const std::size_t every = curve && size > kMostSymbols ? size / 6 : 1;
    plots_.push_back(fmt::format("{} every {}::{} using {}:2 with points {} {} lw 0.7*line",
                                 sources_[s], every, s * every / count, x, colour_words(colour),
                                 symbol_words(colour, curve || size <= kMostSymbols ? 1 : 0.6)));
  }
}

// The ladders lie below the values, each under its name.
void PanelWriter::write_steps() {
  const Extent values = values_.padded();
  const double rung = 26 / (box_->height - 26 * static_cast<double>(panel_->labels.size())) *
                      (values.high - values.low);
  const double step = values.tic_step(7);
  settings_ += fmt::format(
      "set border 2\nunset xtics\nset xrange {}\nset yrange {}\nset ytics "
      "{:e},{:e},{:e}\n",
      Extent{places_.low, std::max(places_.high, places_.low + 1)}.range(),
      Extent{values.low - rung * static_cast<double>(panel_->labels.size()), values.high}.range(),
      std::ceil(values.low / step) * step + 0.0, step, values.high);
  add_reference('y');
  std::size_t ladder = 0;
  for (std::size_t s = 0; s < sources_.size(); ++s) {
    const Index colour = panel_->series[s].colour;
    if (colour != kGrey) {
      add_plot(sources_[s], "1:2 with lines " + line_words(colour));
      continue;
    }
    const double floor = values.low - rung * (static_cast<double>(ladder) + 0.97);
    add_plot(sources_[s], fmt::format("1:({:e}+$2*{:e}) with lines lc rgb '#606060' lw 0.7*line",
                                      floor, 0.42 * rung));
    settings_ += fmt::format(
        "set label {} at graph 0.01, first {:e} left\n",
        gnuplot_text(clipped(panel_->labels[ladder++].text,
                             static_cast<std::size_t>(box_->width / kCharacterWidth) - 4)),
        floor + 0.68 * rung);
  }
}

void PanelWriter::write_horizontal() {
  set_number_axis('x', values_.padded());
  add_reference('x');
  const bool zip = chart_->kind == ChartKind::zip;
  if (zip) {
    set_number_axis('y', {0, 100});
  } else {
    settings_ += fmt::format("set grid xtics {}\n", kGridStyle);
    set_name_axis('y', panel_->categories);
  }
  // A zip plot's one label gives the height of the nominal coverage.
  for (const ChartLabel& level : panel_->labels)
    plots_.push_back(fmt::format("{:e} with lines {}", level.y, kGuideStyle));
  for (std::size_t s = 0; s < sources_.size(); ++s) {
    const Index colour = panel_->series[s].colour;
    const std::string y = zip || names_its_series(*panel_)
                              ? "1"
                              : fmt::format("($1+({}))", dodge(s, sources_.size()));
    if (chart_->kind == ChartKind::bars) {
      add_plot(sources_[s], "($2/2):1:(abs($2)/2):(0.35) with boxxyerror fs solid 0.6 noborder " +
                                colour_words(colour));
    }
    add_plot(sources_[s], fmt::format("3:{}:($4-$3):(0) with vectors nohead lw {}*line {}", y,
                                      zip ? 0.4 : 0.9, colour_words(colour)));
    if (chart_->kind == ChartKind::intervals) {
      add_plot(sources_[s], fmt::format("2:{} with points {} {} lw 0.7*line", y,
                                        colour_words(colour), symbol_words(colour, 1)));
    }
  }
  if (zip) std::rotate(plots_.begin(), plots_.begin() + std::ssize(panel_->labels), plots_.end());
}

void PanelWriter::write_grid() {
  const bool tiles = chart_->kind == ChartKind::tiles;
  Extent shades{0, tiles ? 1.0 : 0.0};
  for (const ChartPoint& point : panel_->series[0].points) shades.cover(std::max(point.low, 0.0));
  if (shades.high == 0) shades.high = 1;
  settings_ += fmt::format(
      "set palette defined (0 '{}', 1 '#9fd0ee', 2 '#2f86c0', 3 '#08406b')\nset cbrange {}\n",
      tiles ? "#e6f1f9" : "white", shades.range());
  settings_ += tiles ? "unset border\nunset colorbox\n"
                     : fmt::format(
                           "set border 15\nset cbtics {:e} scale 0 offset -0.6,0\n"
                           "set colorbox user origin graph 1.03,0 size graph 0.04,1\n",
                           shades.tic_step(5));
  if (panel_->categories.empty()) {
    set_number_axis('x', {0.5, places_.high + 0.5});
    set_number_axis('y', {0.5, places_.high + 0.5});
    settings_ += fmt::format("set yrange {}\n", Extent{places_.high + 0.5, 0.5}.range());
  } else {
    set_name_axis('x', panel_->column_names);
    set_name_axis('y', panel_->categories);
  }
  const std::string size = tiles ? "(0.47):(0.45)" : "(0.5):(0.5)";
  add_plot(sources_[0],
           "1:($3<0?NaN:$2):" + size + ":3 with boxxyerror fs solid noborder lc palette");
  if (tiles) {
    add_plot(sources_[0],
             "1:($3<0?$2:NaN):" + size + " with boxxyerror fs solid noborder lc rgb '#fbd9bd'");
  }
  // A label left of the first column heads the rows below it.
  for (const ChartLabel& label : panel_->labels) {
    settings_ += fmt::format("set label {} at {:e},{:e} {} front tc rgb '{}'\n",
                             gnuplot_text(label.text), label.x, label.y,
                             label.x < 1 ? "left" : "center", label.light ? "white" : "black");
  }
}

void PanelWriter::write_network() {
  const Extent x{-1.1, 1.1};
  settings_ += fmt::format("unset border\nunset tics\nset xrange {0}\nset yrange {0}\n", x.range());
  add_clear_labels(x, x);
  add_plot(sources_[0], "1:2:($3-$1):($4-$2) with vectors nohead " + line_words(kGrey));
  add_plot(sources_[1], "1:2 with points " + colour_words(0) + " " + symbol_words(0, 1.2));
}

std::string PanelWriter::write() {
  switch (chart_->kind) {
    case ChartKind::curves:
    case ChartKind::points:
    case ChartKind::scatter:
      write_measures();
      break;
    case ChartKind::steps:
      write_steps();
      break;
    case ChartKind::zip:
    case ChartKind::bars:
    case ChartKind::intervals:
      write_horizontal();
      break;
    case ChartKind::heat:
    case ChartKind::tiles:
      write_grid();
      break;
    case ChartKind::network:
      write_network();
  }
  if (plots_.empty()) plots_.emplace_back("NaN");
  return fmt::format("{}plot {}\n", settings_, fmt::join(plots_, ", \\\n  "));
}

}  // namespace hdsim
