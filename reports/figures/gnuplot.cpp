#include <fmt/format.h>

#include "reports/figures/panel_writer.h"
#include "reports/formats/fitting.h"

namespace hdsim {
namespace {

// The two formats measure type, lines and symbols in different units.
std::string terminal_commands(const FigureLayout& layout) {
  constexpr double kPixelsPerPoint = 1.7;
  return fmt::format(
      "if (format eq 'svg') {{\n"
      "set terminal svg size {:.0f},{:.0f} noenhanced font 'sans-serif,{}' background 'white' "
      "dashlength 1.3\n"
      "line = 1.7; symbol = 0.62\n}} else {{\n"
      "set terminal pdfcairo size {:.4f}in,{:.4f}in noenhanced font 'sans,{}' fontscale 0.75 "
      "dashlength 1.3\n"
      "line = 2; symbol = 0.42\n}}\n",
      kPixelsPerPoint * layout.width, kPixelsPerPoint * layout.height, kPixelsPerPoint * kFontSize,
      layout.width / 72, layout.height / 72, kFontSize);
}

std::string place(const FigureLayout& layout, double left, double top) {
  return fmt::format("screen {:.5f},{:.5f}", left / layout.width, 1 - top / layout.height);
}

std::string text_at(const FigureLayout& layout, std::string_view text, double left, double top,
                    std::string_view how) {
  return fmt::format("set label {} at {} {}\n", gnuplot_text(text), place(layout, left, top), how);
}

std::string legend_commands(const Chart& chart, const FigureLayout& layout) {
  const bool zip = chart.kind == ChartKind::zip;
  const bool lines = chart.kind == ChartKind::curves || chart.kind == ChartKind::steps || zip;
  const bool symbols =
      !zip && chart.kind != ChartKind::steps && !chart.falling_log_x && !chart.bare_lines;
  std::string out;
  for (const auto& [text, colour, left, middle] : layout.legend) {
    if (lines) {
      out += fmt::format("set arrow from {} to {} nohead {}\n", place(layout, left, middle),
                         place(layout, left + kSampleLength, middle),
                         zip ? colour_words(colour) + " lw 2*line" : line_words(colour));
    }
    if (symbols) {
      out += text_at(
          layout, "", left + kSampleLength * (lines ? 0.5 : 0.85), middle,
          fmt::format("point {} {} lw 0.7*line", symbol_words(colour, 1), colour_words(colour)));
    }
    out += text_at(layout, text, left + kSampleLength + 4, middle, "left");
  }
  return out;
}

// The axes' names, which all panels share, and the notes.
std::string margin_commands(const Chart& chart, const FigureLayout& layout) {
  const PanelBox& first = layout.boxes.front();
  const PanelBox& last = layout.boxes.back();
  const auto room = static_cast<std::size_t>((layout.width - first.left) / kCharacterWidth);
  std::string out = text_at(layout, clipped(chart.x_label, room),
                            (first.left + layout.width - 12) / 2, layout.x_label_middle, "center");
  double left = 0.6 * kLineHeight;
  for (const std::string& line : layout.y_label) {
    out += text_at(layout, line, left, (first.top + last.top + last.height) / 2,
                   "center rotate by 90");
    left += kLineHeight;
  }
  double top = layout.height - kLineHeight * (static_cast<double>(layout.notes.size()) - 0.4);
  for (const std::string& line : layout.notes) {
    out += text_at(layout, line, 4, top, "left");
    top += kLineHeight;
  }
  return out;
}

std::string box_commands(const FigureLayout& layout, const PanelBox& box) {
  std::string out = fmt::format(
      "reset\nunset key\nset border 3 lc rgb '#555555' lw 0.5*line\n"
      "set tics nomirror out scale 0.4 tc rgb 'black'\nset xtics offset 0,0.35\nset ytics offset "
      "0.4,0\n"
      "set lmargin at screen {:.5f}\nset rmargin at screen {:.5f}\n"
      "set tmargin at screen {:.5f}\nset bmargin at screen {:.5f}\n",
      box.left / layout.width, (box.left + box.width) / layout.width, 1 - box.top / layout.height,
      1 - (box.top + box.height) / layout.height);
  double top = box.top - 2 - kLineHeight * (static_cast<double>(box.title.size()) - 0.5);
  for (const std::string& line : box.title) {
    out += text_at(layout, line, box.left + box.width / 2, top, "center");
    top += kLineHeight;
  }
  return out;
}

}  // namespace

GnuplotFiles gnuplot_files(const Chart& chart) {
  const FigureLayout layout(chart);
  DataBlocks data{.file_name = chart.name + ".dat"};
  std::string body;
  for (std::size_t k = 0; k < chart.panels.size(); ++k) {
    body += box_commands(layout, layout.boxes[k]);
    if (k == 0) body += legend_commands(chart, layout) + margin_commands(chart, layout);
    body += PanelWriter(chart, layout, k, data).write();
  }
  return {
      fmt::format(
          "set encoding utf8\nformats = strstrt(GPVAL_TERMINALS, 'pdfcairo') ? 'svg pdf' : 'svg'\n"
          "do for [format in formats] {{\n{}set output '{}.'.format\nset multiplot\n{}"
          "unset multiplot\nunset output\n}}\n",
          terminal_commands(layout), chart.name, body),
      std::move(data.text)};
}

}  // namespace hdsim
