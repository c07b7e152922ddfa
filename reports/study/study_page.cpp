#include "reports/study/study_page.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reports/figures/measure_charts.h"
#include "reports/figures/replicate_charts.h"
#include "reports/figures/result_charts.h"
#include "reports/fit/finding.h"
#include "reports/fit/result_table.h"
#include "reports/leaderboard/leaderboard_report.h"
#include "reports/study/audit_findings.h"
#include "reports/study/design_words.h"
#include "reports/study/findings.h"
#include "reports/study/shown_summary.h"
#include "reports/study/study_tables.h"
#include "reports/study/variants.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

constexpr std::size_t kMostShownCells = 4;
constexpr std::size_t kManyCells = 8;

template <typename Item>
void append(std::vector<Item>& items, const std::vector<Item>& more) {
  items.insert(items.end(), more.begin(), more.end());
}

void add_first_replicates(const Store& store, const Summary& summary, StudyContent& content) {
  const Wording words(summary);
  const Outline& outline = summary.outline;
  const std::size_t count = outline.cells.size() > kManyCells ? 1 : kMostShownCells;
  for (std::size_t c = 0; c < std::min(outline.cells.size(), count); ++c) {
    const CellOutline& cell = outline.cells[c];
    std::vector<std::string> about{words.cell(cell), cell.simulated ? "first replicate" : ""};
    std::vector<LabelledResult> results;
    for (const Series& series : cell.series) {
      const std::optional<StoredOutcome> first = store.find(series.key, 1);
      if (first && !first->failure.empty()) about.push_back(words.method(series.label) + " failed");
      if (first && first->failure.empty())
        results.push_back({words.method(series.label),
                           position_of(method_labels(outline), series.label),
                           first->decoded().result, series.traits});
    }
    std::erase(about, "");
    append(content.charts,
           result_charts(results, fmt::format("cell{}-", c + 1),
                         about.empty() ? "" : fmt::format(" ({})", fmt::join(about, "; "))));
  }
}

void add_real_data(const Store& store, const Summary& summary, StudyContent& content) {
  const Wording words(summary);
  int count = 0;
  for (const CellOutline& cell : summary.outline.cells) {
    for (const Series& series : cell.series) {
      const std::optional<StoredOutcome> stored = store.find(series.key, 1);
      if (cell.simulated || !stored) continue;
      const std::string name = words.method(series.label) +
                               (words.cell(cell).empty() ? "" : " (" + words.cell(cell) + ")");
      if (!stored->failure.empty()) {
        content.findings.push_back(name + ": the fit failed: " + stored->failure);
        continue;
      }
      const Result result = stored->decoded().result;
      const std::string finding = fit_finding(result, series.traits);
      if (!finding.empty()) content.findings.push_back(name + ": " + finding);
      for (const Note& note : result.typed_notes()) {
        if (note.kind == Note::Kind::warning)
          content.findings.push_back(fmt::format("{}, {}.", name, note.line()));
      }
      Table table = worded_table(result, series.traits, 15);
      table.caption = name + ". " + table.caption;
      table.name = fmt::format("terms-{}", ++count);
      if (content.brief.rows.empty()) content.brief = table;
      content.tables.insert(content.tables.end(), {table, Bullets{result.notes()}});
    }
  }
}

void add_published(const Summary& summary, const std::vector<Comparison>& comparisons,
                   StudyContent& content) {
  content.brief = comparison_table(comparisons, summary, summary.outline.settings.report.columns);
  content.tables.emplace_back(content.brief);
  // The paper's layout may be too wide for a terminal.
  for (const char* across : {"setting", "method", "measure", "term"}) {
    const Table turned = comparison_table(comparisons, summary, across);
    const bool better =
        !fits_terminal(content.brief) || 2 * turned.rows.size() <= content.brief.rows.size();
    if (better && fits_terminal(turned)) content.brief = turned;
  }
  std::map<std::string, Index> counts;
  for (const Comparison& comparison : comparisons) {
    if (comparison.verdict != Verdict::differs) continue;
    ++counts[comparison.explained      ? "with a tested cause. " + comparison.note
             : comparison.note.empty() ? std::string("and unexplained.")
                                       : "and unexplained, though with a note. " + comparison.note];
  }
  Bullets notes;
  for (const auto& [note, count] : counts)
    notes.items.push_back(fmt::format("{} marked *, {}", count, note));
  content.tables.emplace_back(notes);
  if (const Table draws = draws_table(comparisons, summary); !draws.rows.empty())
    content.tables.emplace_back(draws);
}

void add_simulation(const Store& store, const Summary& summary, const std::vector<Headline>& shown,
                    StudyContent& content) {
  // The pairs of more methods than these are left to paired.csv.
  constexpr std::size_t kMostPaired = 6;
  const std::vector<Headline> main = key_headlines(summary, shown);
  append(content.findings, summary.outline.settings.report.audit ? audit_findings(summary)
                                                                 : study_findings(summary, shown));
  append(content.charts, replicate_charts(store, summary));
  if (shown.empty()) return;
  std::vector<Table> tables{main_table(summary, main)};
  if (summary.cells.size() > kManyCells)
    tables.insert(tables.begin(), overview_table(summary, main));
  if (content.brief.rows.empty()) content.brief = tables[0];
  if (shown.size() > main.size() || summary.outline.settings.report.columns == "term")
    tables.push_back(results_table(summary, shown));
  if (method_labels(summary.outline).size() <= kMostPaired)
    tables.push_back(paired_table(summary, shown));
  for (const Table& table : tables) {
    if (!table.rows.empty()) content.tables.emplace_back(table);
  }
}

void add_leaderboard(const Summary& summary, StudyContent& content) {
  const LeaderboardReport board = leaderboard_report(summary);
  content.findings = board.findings;
  for (const Chart& chart : {board.trade_off, board.heat_map}) {
    if (!chart.panels.empty()) content.charts.push_back(chart);
  }
  content.brief = board.overview;
  if (!board.overview.rows.empty()) content.tables.emplace_back(board.overview);
  content.tables.insert(content.tables.end(), board.details.begin(), board.details.end());
}

void add_design(const Summary& summary, StudyContent& content) {
  const StudySettings& settings = summary.outline.settings;
  Bullets source;
  Bullets assumed;
  if (!settings.citation.empty()) source.items.push_back("Source: " + settings.citation);
  for (const std::string& text : settings.stated) source.items.push_back("Stated: " + text);
  for (const std::string& text : settings.from_code)
    source.items.push_back("From the authors' code: " + text);
  for (const std::string& text : settings.calibrated)
    assumed.items.push_back("Calibrated on the published values: " + text);
  for (const std::string& text : settings.inferred) {
    if (settings.report.audit) assumed.items.push_back("Assumed: " + text);
    if (!settings.report.audit) source.items.push_back("Inferred: " + text);
  }
  content.design = {Paragraph{design_paragraph(summary)}, source};
  content.provisos = {assumed};
  const Wording words(summary);
  std::map<std::string, std::vector<std::string>> cells_of;
  for (const CellOutline& cell : summary.outline.cells) {
    if (!cell.facts.truth_statement.empty())
      cells_of[cell.facts.truth_statement].push_back(words.cell(cell));
  }
  for (const auto& [statement, cells] : cells_of) {
    std::string where = fmt::format(" in “{}”", fmt::join(cells, "”, “"));
    if (cells.size() > kMostShownCells)
      where = fmt::format(" in {} settings, such as “{}”", cells.size(), cells[0]);
    if (cells.size() == summary.cells.size()) where.clear();
    content.provisos.emplace_back(Paragraph{fmt::format("The truth{}: {}", where, statement)});
  }
}

}  // namespace

StudyContent study_content(const Store& store, const Summary& by_cell) {
  const ReportSettings& report = by_cell.outline.settings.report;
  const std::vector<std::string>& keys = by_cell.outline.swept_keys;
  const bool simulated = by_cell.outline.cells[0].simulated;
  StudyContent content;
  add_design(by_cell, content);
  // A published value belongs to a method under its own label.
  const bool has_variants = simulated && by_cell.outline.settings.published.empty() &&
                            std::ranges::any_of(keys, is_tuning_key);
  const Summary folded =
      has_variants ? shown_summary(summarise(store, with_variants(by_cell))) : Summary();
  const Summary& summary = has_variants ? folded : by_cell;
  if (report.leaderboard && simulated) {
    add_leaderboard(summary, content);
  } else {
    const std::vector<Comparison> comparisons = compare_with_published(summary);
    const std::vector<Headline> shown = simulated ? headlines(summary) : std::vector<Headline>();
    if (has_variants && (report.axis.empty() ? std::ranges::all_of(keys, is_tuning_key)
                                             : is_tuning_key(report.axis)))
      content.charts = tuning_charts(by_cell, shown);
    append(content.charts, measure_charts(summary, shown, comparisons));
    if (!comparisons.empty()) add_published(summary, comparisons, content);
    if (simulated) add_simulation(store, summary, shown, content);
    add_real_data(store, summary, content);
    add_first_replicates(store, summary, content);
  }
  content.tables.emplace_back(timing_table(summary));
  content.settings = setting_sentences(by_cell);
  for (Chart& chart : content.charts) {
    if (report.figure_width != "auto")
      chart.width = report.figure_width == "page" ? FigureWidth::page : FigureWidth::column;
  }
  return content;
}

}  // namespace hdsim
