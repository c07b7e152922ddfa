#include "reports/study/comparison.h"

#include <set>

#include "support/base/ordering.h"

namespace hdsim {
namespace {

// A tested cause comes before any mere note.
const DifferenceNote* note_for(const PublishedValue& published,
                               const std::vector<DifferenceNote>& notes) {
  const auto matches = [](const std::vector<std::string>& allowed, const std::string& value) {
    return allowed.empty() || contains(allowed, value);
  };
  const DifferenceNote* found = nullptr;
  for (const DifferenceNote& note : notes) {
    if (!matches(note.settings, published.setting) || !matches(note.methods, published.method) ||
        !matches(note.terms, published.term) || !matches(note.measures, published.measure))
      continue;
    if (note.tested) return &note;
    if (found == nullptr) found = &note;
  }
  return found;
}

// Where nothing is drawn, every truth seed gives the same series, which counts once.
std::vector<Measured> draws_of(const Summary& summary, const PublishedValue& published) {
  std::vector<Measured> draws;
  std::set<std::string> keys;
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    const CellOutline& cell = summary.outline.cells[c];
    if (cell.setting != published.setting) continue;
    for (std::size_t s = 0; s < cell.series.size(); ++s) {
      const SeriesSummary& series = summary.cells[c].series[s];
      if (series.label != published.method || series.finished == 0 ||
          !keys.insert(cell.series[s].key).second)
        continue;
      const Measured* ours = series.find(published.term, published.measure);
      draws.push_back(ours != nullptr
                          ? *ours
                          : Measured{.failed = series.failed, .failed_fits = series.failed});
    }
  }
  return draws;
}

}  // namespace

std::string Comparison::cause() const {
  if (verdict != Verdict::differs) return "";
  return explained ? note : "unexplained";
}

std::vector<Comparison> compare_with_published(const Summary& summary) {
  const StudySettings& settings = summary.outline.settings;
  const std::vector<std::string>& swept = summary.outline.swept_keys;
  std::vector<Comparison> comparisons;
  // Any other sweep makes several cells of each published setting, and none of them is the one.
  if (!swept.empty() && (swept.size() > 1 || swept[0] != kDrawKey)) return comparisons;
  for (const PublishedValue& published : published_values(settings.published)) {
    const std::vector<Measured> draws = draws_of(summary, published);
    if (draws.empty()) continue;
    const auto [ours, spread] = pool_draws(draws);
    Comparison& comparison = comparisons.emplace_back(
        Comparison{.published = published,
                   .ours = ours,
                   .spread = spread,
                   .verdict = judge(published, ours, spread.sd, spread.draws),
                   .calibrated = !settings.calibrated.empty()});
    const DifferenceNote* note = note_for(published, settings.notes);
    if (comparison.verdict != Verdict::differs || note == nullptr) continue;
    comparison.note = note->text;
    comparison.explained = note->tested;
  }
  return comparisons;
}

}  // namespace hdsim
