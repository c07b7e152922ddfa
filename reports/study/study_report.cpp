#include "reports/study/study_report.h"

#include <fmt/format.h>

#include "reports/figures/measure_charts.h"
#include "reports/figures/result_charts.h"
#include "reports/fit/result_table.h"
#include "reports/study/audit_findings.h"
#include "reports/study/csv_files.h"
#include "reports/study/run_health.h"
#include "reports/study/study_tables.h"
#include "support/base/ordering.h"
#include "support/system/output_file.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr std::size_t kMostShownCells = 4;
constexpr std::size_t kManyCells = 8;
constexpr const char* kResolvedStudy = "resolved-study.toml";

using Blocks = std::vector<Block>;

void append(Blocks& blocks, const Blocks& more) {
  blocks.insert(blocks.end(), more.begin(), more.end());
}

std::vector<LabelledResult> first_results(const Store& store, const Outline& outline,
                                          const CellOutline& cell) {
  std::vector<LabelledResult> results;
  for (const Series& series : cell.series) {
    const std::optional<StoredOutcome> stored = store.find(series.key, 1);
    if (stored && stored->failure.empty())
      results.push_back({series.label, position_of(method_labels(outline), series.label),
                         stored->decoded().result, series.traits});
  }
  return results;
}

Blocks real_data_tables(const Store& store, const Outline& outline) {
  Blocks blocks;
  for (const CellOutline& cell : outline.cells) {
    for (const Series& series : cell.series) {
      const std::optional<StoredOutcome> stored = store.find(series.key, 1);
      if (cell.simulated || !stored) continue;
      if (!stored->failure.empty()) {
        blocks.emplace_back(
            Table{.caption = fmt::format("{} ({}).", series.label, outline.describe(cell)),
                  .header = {"the fit failed"},
                  .rows = {{{stored->failure}}}});
        continue;
      }
      const Result result = stored->decoded().result;
      Table table = result_table(result, series.traits, 15);
      table.caption =
          fmt::format("{} ({}). {}", series.label, outline.describe(cell), table.caption);
      blocks.emplace_back(std::move(table));
      if (!result.notes().empty()) blocks.emplace_back(Bullets{result.notes()});
    }
  }
  return blocks;
}

Blocks difference_notes(const std::vector<Comparison>& comparisons) {
  std::map<std::string, Index> counts;
  for (const Comparison& comparison : comparisons) {
    if (!comparison.note.empty()) ++counts[comparison.note];
  }
  Bullets notes;
  for (const auto& [note, count] : counts)
    notes.items.push_back(fmt::format("{} marked *: {}", count, note));
  return counts.empty() ? Blocks() : Blocks{notes};
}

Blocks source_blocks(const StudySettings& settings) {
  Bullets bullets;
  if (!settings.citation.empty()) bullets.items.push_back("Source: " + settings.citation);
  for (const std::string& text : settings.stated) bullets.items.push_back("Stated: " + text);
  for (const std::string& text : settings.inferred)
    bullets.items.push_back((settings.report.audit ? "Assumed: " : "Inferred: ") + text);
  return bullets.items.empty() ? Blocks() : Blocks{bullets};
}

// What the truth is taken to be, wherever that is not simply the coefficients.
Blocks truth_blocks(const Outline& outline) {
  std::map<std::string, std::vector<std::string>> cells_of;
  for (const CellOutline& cell : outline.cells) {
    if (const Value* truth = cell.series[0].definition.find("truth"))
      cells_of[truth->text].push_back(outline.describe(cell));
  }
  Blocks blocks;
  for (const auto& [statement, cells] : cells_of) {
    std::string where = fmt::format(" in {}", fmt::join(cells, "; "));
    if (cells.size() > kMostShownCells)
      where = fmt::format(" in {} cells, such as {}", cells.size(), cells[0]);
    if (cells.size() == outline.cells.size()) where.clear();
    blocks.emplace_back(Paragraph{fmt::format("The truth{}: {}", where, statement)});
  }
  return blocks;
}

std::vector<Chart> study_charts(const Store& store, const Summary& summary,
                                const std::vector<Headline>& shown) {
  const Outline& outline = summary.outline;
  std::vector<Chart> charts = measure_charts(summary, shown);
  for (std::size_t c = 0;
       c < std::min(outline.cells.size(), outline.cells.size() > kManyCells ? 1 : kMostShownCells);
       ++c) {
    const CellOutline& cell = outline.cells[c];
    std::string about =
        fmt::format(" ({}{}", outline.describe(cell), cell.simulated ? ", first replicate" : "");
    for (const Series& series : cell.series) {
      const std::optional<StoredOutcome> first = store.find(series.key, 1);
      if (first && !first->failure.empty()) about += fmt::format("; {} failed", series.label);
    }
    about += ")";
    for (Chart& chart :
         result_charts(first_results(store, outline, cell), fmt::format("cell{}-", c + 1), about))
      charts.push_back(std::move(chart));
  }
  return charts;
}

Blocks audit_blocks(const Summary& summary) {
  if (!summary.outline.settings.report.audit) return {};
  std::vector<std::string> findings = audit_findings(summary);
  const std::string choice = findings.back();
  findings.pop_back();
  return {Heading{"Findings"}, Bullets{findings}, Paragraph{choice}};
}

Blocks provenance(const Store& store, const Outline& outline, const ReportCommands& commands) {
  Blocks blocks{
      Heading{"To remake this report"},
      Paragraph{fmt::format(
          "hdsim {}, seed {}, on {}. The study file below is also in this folder, as {}.",
          store.fact("version"), outline.settings.seed, store.fact("machine"), kResolvedStudy)}};
  blocks.emplace_back(
      Code{store.fact("command").empty() ? commands.run(kResolvedStudy) : store.fact("command")});
  blocks.emplace_back(Code{outline.document.document()});
  return blocks;
}

void write_csv_files(const Summary& summary, const StudyReport& report,
                     const std::filesystem::path& folder) {
  write_file(folder / "summary.csv", summary_csv(summary));
  write_file(folder / "timing.csv", timing_csv(summary));
  for (const auto& [name, text] :
       {std::pair{"paired.csv", paired_csv(summary)}, {"roc.csv", roc_csv(summary)}}) {
    if (text.find('\n') + 1 < text.size()) write_file(folder / name, text);
  }
  if (!summary.outline.settings.published.empty()) {
    write_file(folder / "comparison.csv",
               std::string(kComparisonHeader) +
                   comparison_rows(summary.outline.settings.published, report.comparisons));
  }
  write_file(folder / kResolvedStudy, summary.outline.document.document());
}

}  // namespace

StudyReport write_study_report(const Store& store, const ReportCommands& commands) {
  const Summary summary = summarise(store);
  const Outline& outline = summary.outline;
  const std::filesystem::path& folder = store.folder();
  StudyReport report{.name = folder.filename().string(),
                     .published = outline.settings.published,
                     .title = outline.settings.title,
                     .comparisons = compare_with_published(summary)};
  write_csv_files(summary, report, folder);

  const bool published = !report.comparisons.empty();
  const std::vector<Headline> shown =
      outline.cells[0].simulated ? headlines(summary) : std::vector<Headline>();
  report.headline =
      (published ? verdict_counts(report.comparisons) + " " : "") + describe_progress(summary);
  Blocks lead{Paragraph{report.headline}};
  append(lead, source_blocks(outline.settings));
  append(lead, truth_blocks(outline));
  Blocks details;
  if (published) {
    lead.emplace_back(comparison_table(report.comparisons, summary));
    append(lead, difference_notes(report.comparisons));
  }
  if (!shown.empty()) {
    if (!published && outline.cells.size() > kManyCells)
      lead.emplace_back(overview_table(summary, shown));
    (published || outline.cells.size() > kManyCells ? details : lead)
        .emplace_back(results_table(summary, shown));
    if (Table paired = paired_table(summary, shown); !paired.rows.empty())
      (published || outline.settings.report.audit ? details : lead).emplace_back(std::move(paired));
  }
  append(published ? details : lead, real_data_tables(store, outline));
  const Blocks problems = failure_blocks(summary, commands);

  Document page{.title = report.title, .blocks = lead};
  append(page.blocks, problems);
  // A terminal shows its last lines, and a page its first.
  const Blocks findings = audit_blocks(summary);
  Document terminal = page;
  append(terminal.blocks, findings);
  report.text = render_text(terminal);
  page.blocks.insert(page.blocks.begin(), findings.begin(), findings.end());
  const std::vector<Figure> figures =
      draw_charts(study_charts(store, summary, shown), folder, report.warnings);
  if (!figures.empty()) page.blocks.emplace_back(Heading{"Figures"});
  page.blocks.insert(page.blocks.end(), figures.begin(), figures.end());
  for (const std::string& warning : report.warnings) page.blocks.emplace_back(Paragraph{warning});
  if (!details.empty()) page.blocks.emplace_back(Heading{"In detail"});
  append(page.blocks, details);
  append(page.blocks, {Heading{"Timings"}, timing_table(summary)});
  append(page.blocks, provenance(store, outline, commands));
  write_file(folder / "report.html", render_html(page));
  write_file(folder / "report.md", render_markdown(page));
  write_file(folder / "tables.tex", render_latex(page));
  return report;
}

std::string write_index(const std::vector<StudyReport>& reports,
                        const std::filesystem::path& folder) {
  Document page{.title = "hdsim: published studies"};
  std::vector<Comparison> all;
  std::string rows(kComparisonHeader);
  for (const StudyReport& report : reports) {
    page.blocks.emplace_back(Link{report.name, "./" + report.name + "/report.html",
                                  report.title + ". " + report.headline});
    all.insert(all.end(), report.comparisons.begin(), report.comparisons.end());
    rows += comparison_rows(report.published, report.comparisons);
  }
  std::string totals = verdict_counts(all);
  page.blocks.insert(page.blocks.begin(), Paragraph{totals});
  write_file(folder / "index.html", render_html(page));
  write_file(folder / "comparison.csv", rows);
  return totals;
}

}  // namespace hdsim
