#include "frontends/api/summarise.h"

#include "engine/measures/report_names.h"
#include "engine/plan/resume.h"
#include "frontends/api/planning.h"
#include "reports/study/csv_files.h"
#include "reports/study/uncertainty.h"
#include "reports/study/variants.h"
#include "reports/study/wording.h"

namespace hdsim {

SummaryTable summary_table(const Summary& summary) {
  const Wording words(summary);
  const Outline& outline = summary.outline;
  SummaryTable table{.swept_keys = outline.swept_keys};
  const std::vector<Comparison> comparisons = compare_with_published(summary);
  for (const std::string& key : outline.swept_keys) {
    table.labels[key] = words.key(key);
    table.symbols[key] = words.symbol(key);
  }
  std::map<std::string, Indices> tuning;
  for (const std::string& label : method_labels(outline))
    tuning[label] = tuning_keys_of(outline, label);
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    const CellOutline& cell = outline.cells[c];
    table.labels[cell.setting] = words.setting(cell.setting);
    for (std::size_t s = 0; s < cell.series.size(); ++s) {
      const SeriesSummary& series = summary.cells[c].series[s];
      table.labels[series.label] = words.method(series.label);
      for (const Measured& measured : series.measures) {
        const auto [lower, upper] = interval_of(measured);
        SummaryRow& row = table.rows.emplace_back(
            SummaryRow{cell.setting, cell.swept, series.label, measured.term, measured.measure,
                       measured.value, measured.mcse, measured.replicates, measured.failed, lower,
                       upper, measured.nominal, words.headline({measured.term, measured.measure})});
        row.variant = variant_words(words, outline, cell, tuning[series.label]);
        for (const Comparison& comparison : comparisons) {
          const PublishedValue& published = comparison.published;
          if (published.measure != row.measure || published.term != row.term ||
              published.method != row.method || published.setting != row.setting)
            continue;
          row.published = published.value;
          row.verdict = verdict_name(comparison.verdict);
        }
      }
    }
  }
  for (const Headline& headline : key_headlines(summary, headlines(summary)))
    table.main.emplace_back(headline.term, headline.measure);
  return table;
}

SummaryTable summarise(const Session& session, const std::filesystem::path& folder) {
  SummaryTable table;
  session.in_own_words([&] {
    execute(session.execution,
            [&] { table = summary_table(summarise(Store::open_to_read(folder))); });
  });
  return table;
}

std::vector<std::string> visit_replicates(
    const Session& session, const std::filesystem::path& folder,
    const std::function<void(const ReplicateResult&)>& visit) {
  return session.in_own_words([&] {
    const Store store = Store::open_to_read(folder);
    session.warn(describe_other_revisions(store, session.registry));
    const Outline outline = store.outline();
    execute(session.execution, [&] {
      for (const CellOutline& cell : outline.cells) {
        for (const Series& series : cell.series) {
          each_exported_outcome(store, cell, series, [&](const Outcome& outcome) {
            check_cancelled();
            visit({cell.setting, cell.swept, series.label, outcome.replicate, outcome.failure,
                   outcome.result});
          });
        }
      }
    });
    return outline.swept_keys;
  });
}

std::string report(const Session& session, const std::filesystem::path& folder,
                   const Overrides& style) {
  return session.in_own_words([&] {
    const std::vector<std::string> studies = Store::subfolders(folder);
    if (studies.empty()) return report_on(session, Store::open_to_read(folder), style).text;
    std::vector<StudyReport> reports;
    std::string text;
    for (const std::string& study : studies) {
      reports.push_back(report_on(session, Store::open_to_read(folder / study), style));
      text += reports.back().text + '\n';
    }
    return text +
           render_text({.title = "In all, " + write_index(reports, folder)}, 0, kTerminalWidth);
  });
}

void export_replicates(const Session& session, const std::filesystem::path& folder,
                       std::ostream& out) {
  session.in_own_words([&] {
    const Store store = Store::open_to_read(folder);
    session.warn(describe_other_revisions(store, session.registry));
    export_csv(store, out);
  });
}

}  // namespace hdsim
