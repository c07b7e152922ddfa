#include "frontends/api/summarise.h"

#include "engine/plan/resume.h"
#include "frontends/api/planning.h"
#include "reports/study/csv_files.h"

namespace hdsim {

SummaryTable summarise(const Session& session, const std::filesystem::path& folder) {
  const Summary summary =
      session.in_own_words([&] { return summarise(Store::open_to_read(folder)); });
  SummaryTable table{.swept_keys = summary.outline.swept_keys};
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    const CellOutline& cell = summary.outline.cells[c];
    for (const SeriesSummary& series : summary.cells[c].series) {
      for (const Measured& measured : series.measures) {
        table.rows.push_back({cell.setting, cell.swept, series.label, measured.term,
                              measured.measure, measured.value, measured.mcse, measured.replicates,
                              measured.failed});
      }
    }
  }
  return table;
}

std::string report(const Session& session, const std::filesystem::path& folder) {
  return session.in_own_words([&] {
    const std::vector<std::string> studies = Store::subfolders(folder);
    if (studies.empty()) return report_on(session, Store::open_to_read(folder)).text;
    std::vector<StudyReport> reports;
    std::string text;
    for (const std::string& study : studies) {
      reports.push_back(report_on(session, Store::open_to_read(folder / study)));
      text += reports.back().text + '\n';
    }
    return text + "In all, " + write_index(reports, folder) + '\n';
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
