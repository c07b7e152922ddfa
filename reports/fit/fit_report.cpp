#include "reports/fit/fit_report.h"

#include <algorithm>

#include <fmt/core.h>

#include "reports/figures/result_charts.h"
#include "reports/fit/result_table.h"
#include "support/system/output_file.h"

namespace hdsim {

std::vector<std::string> fit_notes(const Result& result) {
  std::vector<std::string> notes = result.notes();
  for (int code = 0; code < kFlagCount; ++code) {
    const auto flag = static_cast<Flag>(code);
    const auto count = std::count_if(result.terms().begin(), result.terms().end(),
                                     [&](const Term& term) { return term.flags.has(flag); });
    if (count > 0)
      notes.push_back(fmt::format("warning: {} of {} terms are flagged {}: {}", count,
                                  result.size(), flag_name(flag), flag_advice(flag)));
  }
  return notes;
}

std::vector<std::string> write_fit_report(const LabelledResult& fit, const FitPage& words,
                                          const std::filesystem::path& folder) {
  const Result& result = fit.result;
  const MethodTraits& method = fit.traits;
  write_file(folder / "fit.csv", result_csv(result, method));
  if (const std::string edges = edge_list_csv(result, method); !edges.empty())
    write_file(folder / "edges.csv", edges);
  std::vector<std::string> warnings;
  const std::vector<Figure> figures = draw_charts(result_charts({fit}, "", ""), folder, warnings);
  Document page{.title = words.title, .blocks = {Paragraph{words.finding}, Bullets{words.notes}}};
  page.blocks.insert(page.blocks.end(), figures.begin(), figures.end());
  page.blocks.insert(page.blocks.end(),
                     {result_table(result, method, 100), Heading{"To remake this report"},
                      Paragraph{fmt::format("hdsim {}. Every term is in fit.csv.", HDSIM_VERSION)},
                      Code{words.command}});
  write_file(folder / "report.html", render_html(page));
  write_file(folder / "report.md", render_markdown(page));
  write_file(folder / "tables.tex", render_latex(page));
  return warnings;
}

}  // namespace hdsim
