#pragma once

#include <string>
#include <vector>

#include "reports/figures/gnuplot_words.h"
#include "reports/figures/layout.h"

namespace hdsim {

/// A figure's data file, with a block for each series.
struct DataBlocks {
  /// Returns gnuplot's name for the new block.
  std::string add(const std::string& title, const ChartSeries& series);

  std::string file_name{};
  std::string text{};
  Index count = 0;
};

/// Writes the commands that draw one panel inside its box.
class PanelWriter {
 public:
  PanelWriter(const Chart& chart, const FigureLayout& layout, std::size_t position,
              DataBlocks& data);

  std::string write();

 private:
  void cover(const Panel& panel);
  void set_number_axis(char axis, const Extent& extent);
  void set_name_axis(char axis, const std::vector<std::string>& names);
  void add_reference(char axis);
  void add_plot(const std::string& source, const std::string& how);
  void add_clear_labels(const Extent& x, const Extent& y);
  void write_measures();
  void write_steps();
  void write_horizontal();
  void write_grid();
  void write_network();

  const Chart* chart_;
  const Panel* panel_;
  const PanelBox* box_;
  int slant_;
  double reference_;
  std::vector<std::string> sources_;
  /// Of the points' `x`, and of their values.
  Extent places_, values_;
  std::string settings_;
  std::vector<std::string> plots_;
};

}  // namespace hdsim
