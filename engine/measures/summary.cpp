#include "engine/measures/summary.h"

#include "engine/measures/adjusted_power.h"
#include "scenarios/study/bundled.h"
#include "support/base/parallel.h"

namespace hdsim {

Summary summarise(const Store& store) { return summarise(store, store.outline()); }

Summary summarise(const Store& store, Outline outline) {
  Summary summary{.outline = std::move(outline)};
  StudySettings settings = summary.outline.settings;
  for (const PublishedValue& published : published_values(settings.published))
    settings.report.terms.push_back(published.term);
  summary.cells.resize(summary.outline.cells.size());
  parallel_for("settings summarised", std::ssize(summary.cells), [&](Index c, int) {
    // A connection serves one thread.
    const Store own = Store::open_to_read(store.folder());
    const CellOutline& cell = summary.outline.cells[c];
    CellSummary& result = summary.cells[c];
    for (const Series& series : cell.series)
      result.series.push_back(summarise_series(own, settings, cell, series));
    result.paired = paired_differences(result.series);
    for (SeriesSummary& series : result.series) {
      for (Measured& measured : series.measures) measured.by_replicate = std::vector<double>();
    }
  });
  add_size_adjusted_power(summary);
  return summary;
}

}  // namespace hdsim
