#include "reports/study/study_report.h"

#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reports/leaderboard/leaderboard_report.h"
#include "reports/study/csv_files.h"
#include "reports/study/headline.h"
#include "reports/study/shown_summary.h"
#include "reports/study/study_page.h"
#include "reports/study/verdict_counts.h"
#include "support/base/ordering.h"
#include "support/system/output_file.h"

namespace hdsim {
namespace {

constexpr const char* kResolvedStudy = "resolved-study.toml";

using Blocks = std::vector<Block>;

// A section with nothing to say is left out.
void add_section(Document& page, const std::string& heading, Blocks blocks) {
  std::erase_if(blocks, [](const Block& block) {
    const auto* bullets = std::get_if<Bullets>(&block);
    return bullets != nullptr && bullets->items.empty();
  });
  if (!heading.empty() && !blocks.empty()) page.blocks.emplace_back(Heading{heading});
  page.blocks.insert(page.blocks.end(), blocks.begin(), blocks.end());
}

Blocks provenance(const Store& store, const Outline& outline, const ReportCommands& commands) {
  Blocks blocks{Paragraph{fmt::format(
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
  if (summary.outline.settings.report.leaderboard)
    write_file(folder / "leaderboard.csv", leaderboard_csv(summary));
  write_file(folder / kResolvedStudy, summary.outline.document.document());
}

// LaTeX gets the formulas of the labels as they were written, so its tables are made a second time.
void write_tables_with_math(const Store& store, Summary shown) {
  StudySettings& settings = shown.outline.settings;
  std::map<std::string, std::string>& labels = settings.report.labels;
  for (const CellOutline& cell : shown.outline.cells) {
    std::vector<std::string> names = cell.swept;
    names.push_back(cell.setting);
    for (const Series& series : cell.series) names.push_back(series.label);
    for (const std::string& name : names) {
      if (contains(name, '$')) labels.try_emplace(name, name);
    }
  }
  HiddenMath math;
  for (auto& entry : labels) entry.second = math.hide(entry.second);
  write_latex_tables({math.hide(settings.title), study_content(store, shown).tables},
                     store.folder(), math);
}

std::string title_of(const StudySettings& settings) {
  return settings.report.math ? plain_math(settings.title) : settings.title;
}

std::string terminal_text(const Summary& summary, const StudyContent& content,
                          const ReportCommands& commands, const std::filesystem::path& folder) {
  constexpr std::size_t kMostRows = 50;
  constexpr std::size_t kMostFailures = 3;
  Document terminal{.title = title_of(summary.outline.settings)};
  add_section(terminal, "Findings", {Bullets{content.findings}});
  add_section(terminal, "", content.provisos);
  if (!content.brief.rows.empty()) terminal.blocks.emplace_back(content.brief);
  add_section(terminal, "", failure_blocks(summary, commands, kMostFailures));
  terminal.blocks.emplace_back(
      Paragraph{"The figures and the other tables are in " + (folder / "report.html").string()});
  return render_text(terminal, kMostRows, kTerminalWidth);
}

}  // namespace

StudyReport write_study_report(const Store& store, const Summary& summary,
                               const ReportCommands& commands,
                               const std::vector<std::string>& cautions) {
  constexpr std::size_t kMostFailures = 30;
  constexpr std::size_t kMostWarnings = 10;
  const Outline& outline = summary.outline;
  const std::filesystem::path& folder = store.folder();
  StudyReport report{.name = folder.filename().string(),
                     .published = outline.settings.published,
                     .title = title_of(outline.settings),
                     .comparisons = compare_with_published(summary)};
  write_csv_files(summary, report, folder);
  const std::vector<std::string> verdicts = report.comparisons.empty()
                                                ? std::vector<std::string>()
                                                : verdict_sentences(report.comparisons);
  report.headline = describe_progress(summary);

  const Summary shown = shown_summary(summary);
  StudyContent content = shown.cells.empty() ? StudyContent() : study_content(store, shown);
  content.findings.insert(content.findings.begin(), verdicts.begin(), verdicts.end());
  const std::vector<std::string> troubles = trouble_findings(summary);
  content.findings.insert(content.findings.end(), troubles.begin(), troubles.end());
  content.findings.push_back(describe_progress(summary));
  report.text = terminal_text(summary, content, commands, folder);

  if (!shown.cells.empty()) report.warnings = describe_absent_measures(shown);
  const std::vector<Figure> figures = draw_charts(content.charts, folder, report.warnings);
  const auto other_figures = figures.begin() + (figures.empty() ? 0 : 1);
  Document page{.title = report.title};
  add_section(page, "Findings",
              {Bullets{content.findings}, Bullets{cautions}, Bullets{report.warnings}});
  add_section(page, "", {figures.begin(), other_figures});
  add_section(page, "Design", content.design);
  add_section(page, "", content.provisos);
  add_section(page, "Tables", content.tables);
  add_section(page, "More figures", {other_figures, figures.end()});
  add_section(page, "The settings", {Bullets{content.settings}});
  add_section(page, "Failures", failure_blocks(summary, commands, kMostFailures));
  add_section(page, "Warnings", warning_blocks(summary, commands, kMostWarnings));
  add_section(page, "Flags", {Bullets{flag_notes(summary)}});
  add_section(page, "To remake this report", provenance(store, outline, commands));
  write_page(page, folder);
  if (outline.settings.report.math && !shown.cells.empty()) {
    write_tables_with_math(store, shown);
  } else {
    write_latex_tables(page, folder);
  }
  return report;
}

std::string write_index(const std::vector<StudyReport>& reports,
                        const std::filesystem::path& folder) {
  Blocks links;
  NamedComparisons studies;
  std::vector<Comparison> all;
  std::string rows(kComparisonHeader);
  for (const StudyReport& report : reports) {
    links.emplace_back(Link{report.name, "./" + report.name + "/report.html",
                            report.title + ". " + report.headline});
    studies.emplace_back(report.name, report.comparisons);
    all.insert(all.end(), report.comparisons.begin(), report.comparisons.end());
    rows += comparison_rows(report.published, report.comparisons);
  }
  const std::vector<std::string> sentences = verdict_sentences(all);
  Document page{.title = "hdsim: published studies", .blocks = {Bullets{sentences}}};
  for (const ValueKind kind : {ValueKind::estimate, ValueKind::size}) {
    if (const Table table = verdict_table(studies, kind); !table.rows.empty())
      page.blocks.emplace_back(table);
  }
  write_file(folder / "verdicts.md", render_markdown(page));
  add_section(page, "The reports", links);
  write_file(folder / "index.html", render_html(page));
  write_file(folder / "comparison.csv", rows);
  return fmt::format("{}", fmt::join(sentences, " "));
}

}  // namespace hdsim
