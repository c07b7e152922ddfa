#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include "reports/figures/chart.h"
#include "reports/study/cautions.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// Okabe and Ito's palette, which readers with colour blindness can tell apart.
constexpr std::array<std::string_view, 7> kPalette = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                                      "#E69F00", "#56B4E9", "#000000"};
constexpr std::array<int, 5> kPointShapes = {7, 5, 9, 13, 11};

// Inside single quotes gnuplot expands nothing: no backticks, macros or escapes. Its doubled quote
// is misread at the start of a string, so a typographic apostrophe takes a quote's place.
std::string gnuplot_text(std::string_view text, std::size_t length = 70) {
  return "'" + replace_all(shortened(single_line(text), length), "'", "\xE2\x80\x99") + "'";
}

constexpr Index kNoteHeight = 16;

std::vector<std::string> wrapped(const std::vector<std::string>& notes, std::size_t width) {
  std::vector<std::string> lines;
  for (const std::string& note : notes) {
    lines.emplace_back();
    for (const std::string& word : split(note, ' ')) {
      if (lines.back().size() + word.size() > width) lines.emplace_back();
      lines.back() += word + ' ';
    }
  }
  return lines;
}

struct Extent {
  double low = kInfinity;
  double high = -kInfinity;

  void cover(double value) {
    if (!std::isfinite(value)) return;
    low = std::min(low, value);
    high = std::max(high, value);
  }

  // At most six tics, so that their labels fit a narrow panel.
  [[nodiscard]] double tic_step() const {
    const double least = high > low ? (high - low) / 5.01 : 1;
    const double unit = std::pow(10, std::floor(std::log10(least)));
    return unit * (least <= 2 * unit ? 2 : least <= 5 * unit ? 5 : 10);
  }

  [[nodiscard]] std::string range() const {
    if (low > high) return "[0:1]";
    const double margin = high - low > 1e-9 * std::abs(high)
                              ? 0.04 * (high - low)
                              : std::max(0.05 * std::abs(high), 0.05);
    return fmt::format("[{}:{}]", low - margin, high + margin);
  }
};

class ScriptWriter {
 public:
  explicit ScriptWriter(const Chart& chart) : chart_(&chart) {
    y_.cover(chart.reference);
    for (const Panel& panel : chart.panels) {
      for (const ChartSeries& series : panel.series) {
        for (const auto& [x, y, low, high] : series.points) {
          x_.cover(x);
          for (const double value : {y, low, high}) y_.cover(value);
          if (chart.diagonal) y_.cover(x);
        }
      }
    }
  }

  GnuplotFiles write() {
    const Index count = std::ssize(chart_->panels);
    const Index columns = count == 4 ? 2 : count > 9 ? 4 : std::min<Index>(count, 3);
    const Index rows = (count + columns - 1) / columns;
    const bool listed = chart_->kind == ChartKind::bars || chart_->kind == ChartKind::intervals;
    const Index width = count == 1     ? (chart_->kind == ChartKind::network ? 820 : 640)
                        : columns == 4 ? 300
                                       : 390;
    Index height = chart_->kind == ChartKind::network ? width : count == 1 ? 440 : 330;
    if (listed) height = 110 + 18 * std::ssize(chart_->panels[0].categories);
    const Index legend = has_legend() ? 34 : 0;
    const std::vector<std::string> notes = wrapped(chart_->notes, columns * width / 8);
    const Index foot = kNoteHeight * std::ssize(notes);
    const Index total = rows * height + legend + foot;
    std::string body =
        fmt::format("set multiplot\nset size {},{}\n", 1.0 / static_cast<double>(columns),
                    static_cast<double>(height) / static_cast<double>(total));
    for (Index k = 0; k < count; ++k) {
      const Index rows_below = rows - 1 - k / columns;
      body +=
          fmt::format("set origin {},{}\nset title {}\n",
                      static_cast<double>(k % columns) / static_cast<double>(columns),
                      static_cast<double>(rows_below * height + foot) / static_cast<double>(total),
                      gnuplot_text(chart_->panels[k].title));
      body += panel_commands(chart_->panels[k]);
    }
    if (legend > 0) body += legend_commands(notes, total);
    std::string script = fmt::format(
        "set encoding utf8\nformats = strstrt(GPVAL_TERMINALS, 'pdfcairo') ? 'svg pdf' : 'svg'\n"
        "do for [format in formats] {{\nreset\n"
        "if (format eq 'svg') {{ set terminal svg size {0},{1} noenhanced font 'sans,12' "
        "background 'white' }}\n"
        "if (format eq 'pdf') {{ set terminal pdfcairo size {2}in,{3}in noenhanced font 'sans,11' "
        "}}\n"
        "set output '{4}.'.format\nset border 3 lc rgb '#555555'\nset tics nomirror out scale "
        "0.5\nunset key\n"
        "set xlabel {5}\nset ylabel {6}\n{7}unset multiplot\nunset output\n}}\n",
        columns * width, total, static_cast<double>(columns * width) / 96,
        static_cast<double>(total) / 96, chart_->name, gnuplot_text(chart_->x_label),
        gnuplot_text(chart_->y_label), body);
    return {std::move(script), std::move(data_)};
  }

 private:
  [[nodiscard]] bool has_legend() const {
    return chart_->kind == ChartKind::curves || chart_->kind == ChartKind::points;
  }

  static std::string colour_of(const ChartSeries& series) {
    return fmt::format("lc rgb '{}'", kPalette.at(series.colour % kPalette.size()));
  }

  static std::string style_of(const ChartSeries& series) {
    return fmt::format("{} dt {} pt {}", colour_of(series),
                       1 + series.colour / std::ssize(kPalette),
                       kPointShapes.at(series.colour % kPointShapes.size()));
  }

  // Writes the series as a block of the data file, and returns gnuplot's name for it.
  std::string source_of(const Panel& panel, const ChartSeries& series) {
    data_ += fmt::format("# {} {}\n# x y low high\n", single_line(panel.title),
                         single_line(series.label));
    for (const auto& [x, y, low, high] : series.points)
      data_ += replace_all(fmt::format("{} {} {} {}\n", x, y, low, high), "-nan", "nan");
    if (series.points.empty()) data_ += "nan nan nan nan\n";
    data_ += "\n\n";
    return fmt::format("'{}.dat' index {}", chart_->name, blocks_++);
  }

  static std::string category_tics(const Panel& panel) {
    std::vector<std::string> tics;
    // A tic's label is a format string.
    for (const std::string& name : panel.categories)
      tics.push_back(
          fmt::format("{} {}", replace_all(gnuplot_text(name, 28), "%", "%%"), tics.size() + 1));
    return fmt::format("({})", fmt::join(tics, ", "));
  }

  std::string panel_commands(const Panel& panel) {
    if (has_legend()) return measure_panel(panel);
    if (chart_->kind == ChartKind::heat) return heat_panel(panel);
    return chart_->kind == ChartKind::network ? network_panel(panel) : listed_panel(panel);
  }

  std::string measure_panel(const Panel& panel) {
    std::string out = fmt::format(
        "set grid ytics lc rgb '#e4e4e4' dt 1\nset yrange {}\nset xrange {}\n", y_.range(),
        panel.categories.empty() ? x_.range() : fmt::format("[0.5:{}.5]", panel.categories.size()));
    out += panel.categories.empty()
               ? fmt::format("set xtics {}\n", x_.tic_step())
               : fmt::format("set xtics {} rotate by 45 right\n", category_tics(panel));
    std::vector<std::string> parts;
    if (chart_->diagonal || !std::isnan(chart_->reference)) {
      parts.push_back(fmt::format("{} with lines lc rgb '#777777' dt 2",
                                  chart_->diagonal ? "x" : fmt::format("{}", chart_->reference)));
    }
    for (std::size_t s = 0; s < panel.series.size(); ++s) {
      const ChartSeries& series = panel.series[s];
      const std::string source = source_of(panel, series);
      const bool crowded = series.points.size() > 30;
      if (chart_->kind == ChartKind::curves) {
        parts.push_back(
            fmt::format("{} using 1:3:4 with filledcurves fs transparent solid 0.18 noborder {}",
                        source, colour_of(series)));
        parts.push_back(fmt::format("{} using 1:2 with {} lw 1.8 {}", source,
                                    crowded ? "lines" : "linespoints ps 0.55",
                                    crowded ? colour_of(series) : style_of(series)));
        continue;
      }
      const double shift =
          0.6 * ((static_cast<double>(s) + 0.5) / static_cast<double>(panel.series.size()) - 0.5);
      parts.push_back(fmt::format("{} using ($1+({})):2 with points ps {} {}", source, shift,
                                  crowded ? 0.25 : 0.6, style_of(series)));
      if (!crowded)
        parts.push_back(fmt::format("{} using ($1+({})):3:(0):($4-$3) with vectors nohead {}",
                                    source, shift, colour_of(series)));
    }
    return out + fmt::format("plot {}\n", parts.empty()
                                              ? "NaN"
                                              : fmt::format("{}", fmt::join(parts, ", \\\n  ")));
  }

  std::string listed_panel(const Panel& panel) {
    const ChartSeries& series = panel.series[0];
    const std::string source = source_of(panel, series);
    const std::string marks =
        chart_->kind == ChartKind::bars
            ? "($2/2):1:(abs($2)/2):(0.35) with boxxyerror fs solid 0.85 noborder"
            : "2:1 with points pt 7 ps 0.6";
    return fmt::format(
        "set grid xtics lc rgb '#e4e4e4' dt 1\nset xrange {0}\nset yrange [{1}.7:0.3]\nset ytics "
        "{2}\n"
        "set arrow 1 from 0, graph 0 to 0, graph 1 nohead lc rgb '#777777' dt 2\n"
        "plot {3} using {4} {5}, {3} using 3:1:($4-$3):(0) with vectors nohead lw 1.5 {6}\n",
        y_.range(), panel.categories.size(), category_tics(panel), source, marks, colour_of(series),
        chart_->kind == ChartKind::bars ? "lc rgb 'black'" : colour_of(series));
  }

  std::string heat_panel(const Panel& panel) {
    double top = 0;
    for (const ChartPoint& point : panel.series[0].points)
      top = std::isfinite(point.low) ? std::max(top, point.low) : top;
    const std::string tics = panel.categories.empty()
                                 ? ""
                                 : fmt::format("set xtics {0} rotate by 90 right\nset ytics {0}\n",
                                               category_tics(panel));
    return fmt::format(
        "set border 15\nset palette defined (0 'white', 1 '#56B4E9', 2 '#0072B2', 3 "
        "'#002c47')\nset cbrange [0:{0}]\n"
        "set xrange [0.5:{1}+0.5]\nset yrange [{1}+0.5:0.5]\n{2}plot {3} using 1:2:(0.5):(0.5):3 "
        "with boxxyerror fs solid noborder lc palette\n",
        top > 0 ? top : 1, x_.high, tics, source_of(panel, panel.series[0]));
  }

  std::string network_panel(const Panel& panel) {
    std::string out =
        "unset border\nunset tics\nunset label\nset xrange [-1.15:1.15]\nset yrange [-1.1:1.1]\n";
    const std::vector<ChartPoint>& nodes = panel.series[1].points;
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      out += fmt::format("set label {} at {},{} center offset 0,0.7 front font ',{}'\n",
                         gnuplot_text(panel.categories[k], 20), nodes[k].x, nodes[k].y,
                         nodes.size() > 30 ? 8 : 12);
    }
    const std::string edges = source_of(panel, panel.series[0]);
    return out + fmt::format(
                     "plot {} using 1:2:($3-$1):($4-$2) with vectors nohead lc rgb '#b0b0b0', {} "
                     "using 1:2 with points pt 7 ps 0.8 {}\n",
                     edges, source_of(panel, panel.series[1]), colour_of(panel.series[1]));
  }

  [[nodiscard]] std::string legend_commands(const std::vector<std::string>& notes,
                                            Index height) const {
    std::map<std::string, std::string> marks;
    for (const Panel& panel : chart_->panels) {
      for (const ChartSeries& series : panel.series)
        marks[series.label] = joined_marks(marks[series.label], series.marks);
    }
    std::string labels;
    for (Index k = 0; k < std::ssize(notes); ++k) {
      const double rise = (static_cast<double>(std::ssize(notes) - k) - 0.4) * kNoteHeight;
      labels +=
          fmt::format("set label {} at screen 0.01,{} left font ',9'\n",
                      gnuplot_text(notes[k], notes[k].size()), rise / static_cast<double>(height));
    }
    std::vector<std::string> entries;
    for (const Panel& panel : chart_->panels) {
      for (const ChartSeries& series : panel.series) {
        const std::string entry =
            fmt::format("2 with linespoints lw 1.8 ps 0.6 pi -200 {} title {}", style_of(series),
                        gnuplot_text(shortened(series.label, 30) + marks[series.label]));
        if (std::find(entries.begin(), entries.end(), entry) == entries.end())
          entries.push_back(entry);
      }
    }
    if (entries.empty()) return "";
    return fmt::format(
        "reset\nset origin 0,0\nset size 1,1\nunset border\nunset tics\nset key at screen "
        "0.5,0.995 center top horizontal Left reverse samplen 2\n{}plot [0:1][0:1] {}\n",
        labels, fmt::join(entries, ", \\\n  "));
  }

  const Chart* chart_;
  Extent x_, y_;
  std::string data_;
  Index blocks_ = 0;
};

}  // namespace

GnuplotFiles gnuplot_files(const Chart& chart) { return ScriptWriter(chart).write(); }

}  // namespace hdsim
