#include <fstream>
#include <sstream>

#include <fmt/core.h>

#include "engine/external/process.h"
#include "methods/core/parallel.h"
#include "reports/figures/chart.h"
#include "scenarios/files/output_file.h"
#include "scenarios/text.h"

namespace hdsim {

std::vector<Figure> draw_charts(const std::vector<Chart>& charts,
                                const std::filesystem::path& folder,
                                std::vector<std::string>& warnings) {
  if (charts.empty()) return {};
  const std::filesystem::path home = folder / "figures";
  for (const Chart& chart : charts) {
    const GnuplotFiles files = gnuplot_files(chart);
    write_file(home / (chart.name + ".gp"), files.script);
    write_file(home / (chart.name + ".dat"), files.data);
  }
  if (!run_program({"gnuplot", "--version"}).succeeded) {
    warnings.push_back(
        "gnuplot was not found, so no figures were drawn; their data and scripts are in " +
        home.string());
    return {};
  }
  std::vector<CommandOutput> outputs(charts.size());
  parallel_for(std::ssize(charts), [&](Index k, int) {
    outputs[k] = run_program({"gnuplot", "--default-settings", charts[k].name + ".gp"}, home);
  });
  std::vector<Figure> figures;
  for (std::size_t k = 0; k < charts.size(); ++k) {
    if (!outputs[k].succeeded) {
      warnings.push_back(fmt::format("gnuplot could not draw {}: {}", charts[k].name,
                                     shortened(single_line(trimmed(outputs[k].text)), 300)));
      continue;
    }
    std::ostringstream svg;
    svg << std::ifstream(home / (charts[k].name + ".svg")).rdbuf();
    figures.push_back({charts[k].caption, "figures/" + charts[k].name + ".svg", svg.str()});
  }
  return figures;
}

}  // namespace hdsim
