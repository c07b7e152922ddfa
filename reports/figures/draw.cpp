#include <fstream>
#include <sstream>

#include <fmt/format.h>

#include "reports/figures/chart.h"
#include "support/base/parallel.h"
#include "support/system/output_file.h"
#include "support/system/process.h"
#include "support/values/text.h"

namespace hdsim {

std::vector<Figure> draw_charts(const std::vector<Chart>& charts,
                                const std::filesystem::path& folder,
                                std::vector<std::string>& warnings) {
  constexpr std::string_view kFirstLine = "# Written by hdsim. Run gnuplot on it, in this folder.";
  const std::filesystem::path home = folder / "figures";
  // An earlier report's picture must not pass for this one's.
  std::vector<std::filesystem::path> outdated = files_that_begin(home, kFirstLine);
  for (const Chart& chart : charts) outdated.push_back(home / chart.name);
  for (std::filesystem::path& file : outdated) {
    std::error_code ignored;
    for (const char* ending : {".svg", ".pdf", ".dat", ".gp"})
      std::filesystem::remove(file.replace_extension(ending), ignored);
  }
  if (charts.empty()) return {};
  for (const Chart& chart : charts) {
    const GnuplotFiles files = gnuplot_files(chart);
    write_file(home / (chart.name + ".gp"), fmt::format("{}\n{}", kFirstLine, files.script));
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
  bool lacks_pdf = false;
  for (std::size_t k = 0; k < charts.size(); ++k) {
    const std::string said = shortened(single_line(trimmed(outputs[k].text)), 300);
    std::ostringstream svg;
    svg << std::ifstream(home / (charts[k].name + ".svg")).rdbuf();
    // The SVG is drawn first, and is whole if only the PDF failed.
    const bool pdf_refused = outputs[k].text.find("terminal") != std::string::npos;
    if (!trimmed(svg.str()).ends_with("</svg>") || (!outputs[k].succeeded && !pdf_refused)) {
      warnings.push_back(fmt::format("gnuplot could not draw {}: {}", charts[k].name, said));
      continue;
    }
    const std::string stem = "figures/" + charts[k].name;
    const bool has_pdf = std::filesystem::exists(folder / (stem + ".pdf"));
    figures.push_back({charts[k].caption, stem + ".svg", svg.str(), has_pdf ? stem + ".pdf" : ""});
    lacks_pdf = lacks_pdf || !has_pdf;
  }
  if (lacks_pdf) {
    warnings.emplace_back(
        "this gnuplot has no pdfcairo terminal, so the figures are SVG only; for PDF, install one "
        "built with cairo, such as Debian's gnuplot-nox, and make the report again");
  }
  return figures;
}

}  // namespace hdsim
