#include "reports/fit/fit_report.h"

#include <algorithm>

#include <fmt/format.h>

#include "methods/core/discoveries.h"
#include "reports/figures/genome_charts.h"
#include "reports/figures/many_points.h"
#include "reports/figures/result_charts.h"
#include "reports/fit/result_table.h"
#include "support/base/note.h"
#include "support/system/output_file.h"

namespace hdsim {

std::vector<std::string> fit_notes(const Result& result) {
  std::vector<std::string> notes;
  for (const Note& note : result.typed_notes()) {
    if (note.kind != Note::Kind::finding) notes.push_back(note.line());
  }
  for (int code = 0; code < kFlagCount; ++code) {
    const auto flag = static_cast<Flag>(code);
    const auto count = std::count_if(result.terms().begin(), result.terms().end(),
                                     [&](const Term& term) { return term.flags.has(flag); });
    if (count > 0)
      notes.push_back(Note::warning(fmt::format("{} of {} terms are flagged {}: {}", count,
                                                result.size(), flag_name(flag), flag_advice(flag)))
                          .line());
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
  std::vector<Chart> charts = result_charts({fit}, "", "");
  charts.insert(charts.begin(), {manhattan_chart(fit), snp_quantile_chart(fit),
                                 inclusion_chart(fit), volcano_chart(fit)});
  charts.push_back(path_chart(fit, words.path));
  charts.push_back(path_pairs_chart(words.path_pairs));
  charts.push_back(path_pieces_chart(words.path_pairs));
  std::erase_if(charts, [](const Chart& chart) { return chart.panels.empty(); });
  for (Chart& chart : charts) thin_out(chart);
  const std::vector<Figure> figures = draw_charts(charts, folder, warnings);
  Bullets cautions;
  Bullets choices;
  for (const Note& note : notes_from_lines(words.notes))
    (note.kind == Note::Kind::warning ? cautions : choices).items.push_back(note.line());
  Document page{.title = words.title,
                .blocks = {Heading{"Findings"}, Paragraph{words.finding}, cautions}};
  const auto others = figures.begin() + (figures.empty() ? 0 : 1);
  page.blocks.insert(page.blocks.end(), figures.begin(), others);
  page.blocks.insert(page.blocks.end(), {Heading{"Analysis"}, Paragraph{words.analysis}, choices,
                                         Heading{"Table"}, worded_table(result, method, 25)});
  if (others != figures.end()) page.blocks.emplace_back(Heading{"More figures"});
  page.blocks.insert(page.blocks.end(), others, figures.end());
  page.blocks.insert(page.blocks.end(),
                     {Heading{"To remake this report"},
                      Paragraph{fmt::format("hdsim {}. Every term is in fit.csv.", HDSIM_VERSION)},
                      Code{words.command}});
  write_page(page, folder);
  write_latex_tables(page, folder);
  return warnings;
}

}  // namespace hdsim
