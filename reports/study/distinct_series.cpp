#include "reports/study/distinct_series.h"

#include <algorithm>
#include <map>
#include <optional>

#include "support/base/ordering.h"

namespace hdsim {
namespace {

// Cells have the same identity if these methods' results in them are the same.
std::optional<std::string> identity_of(const Summary& summary, std::size_t cell,
                                       const std::vector<std::string>& labels) {
  std::string identity;
  for (const std::string& label : labels) {
    const Series* series = series_in_cell(summary, cell, label).series;
    if (series == nullptr) return std::nullopt;
    identity += series->key;
  }
  return identity;
}

}  // namespace

PlacedSeries series_in_cell(const Summary& summary, std::size_t cell, const std::string& label) {
  const std::vector<Series>& all = summary.outline.cells[cell].series;
  const auto found = std::ranges::find(all, label, &Series::label);
  if (found == all.end()) return {cell};
  return {cell, &*found, &summary.cells[cell].series[found - all.begin()]};
}

std::vector<std::size_t> distinct_cells(const Summary& summary,
                                        const std::vector<std::string>& labels) {
  const std::vector<CellOutline>& outlines = summary.outline.cells;
  std::vector<std::size_t> cells;
  std::map<std::string, std::size_t> positions;
  for (std::size_t c = 0; c < outlines.size(); ++c) {
    const std::optional<std::string> identity = identity_of(summary, c, labels);
    if (!identity) continue;
    const auto [known, is_new] = positions.try_emplace(*identity, cells.size());
    if (is_new) cells.push_back(c);
    // A run to a precision can give one of the repeats more replicates than the others.
    if (outlines[c].replicates > outlines[cells[known->second]].replicates)
      cells[known->second] = c;
  }
  return cells;
}

std::vector<PlacedSeries> distinct_series(const Summary& summary, const std::string& label) {
  std::vector<PlacedSeries> found;
  for (const std::size_t cell : distinct_cells(summary, {label}))
    found.push_back(series_in_cell(summary, cell, label));
  return found;
}

Indices idle_keys(const Summary& summary, std::size_t cell,
                  const std::vector<std::string>& labels) {
  const std::vector<CellOutline>& outlines = summary.outline.cells;
  const std::optional<std::string> own = identity_of(summary, cell, labels);
  Indices idle;
  for (std::size_t c = 0; c < outlines.size(); ++c) {
    if (outlines[c].setting != outlines[cell].setting || identity_of(summary, c, labels) != own)
      continue;
    for (Index k = 0; k < std::ssize(outlines[c].swept); ++k) {
      if (outlines[c].swept[k] != outlines[cell].swept[k] && !contains(idle, k)) idle.push_back(k);
    }
  }
  return idle;
}

FitCounts count_fits(const Summary& summary, const std::string& label) {
  FitCounts counts;
  for (const PlacedSeries& placed : distinct_series(summary, label)) {
    counts.finished += placed.summary->finished;
    counts.failed += placed.summary->failed;
    counts.warned += placed.summary->warned;
  }
  return counts;
}

}  // namespace hdsim
