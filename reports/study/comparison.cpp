#include "reports/study/comparison.h"

#include <cmath>

#include <fmt/format.h>

#include "engine/measures/measure_names.h"
#include "engine/measures/measure_traits.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

std::string note_for(const PublishedValue& published, const std::vector<DifferenceNote>& notes) {
  const auto matches = [](const std::vector<std::string>& allowed, const std::string& value) {
    return allowed.empty() || contains(allowed, value);
  };
  for (const DifferenceNote& note : notes) {
    if (matches(note.settings, published.setting) && matches(note.methods, published.method) &&
        matches(note.terms, published.term) && matches(note.measures, published.measure))
      return note.text;
  }
  return "unexplained";
}

const SeriesSummary* series_of(const Summary& summary, const PublishedValue& published) {
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    if (summary.outline.cells[c].setting != published.setting) continue;
    for (const SeriesSummary& series : summary.cells[c].series) {
      if (series.label == published.method && series.finished > 0) return &series;
    }
  }
  return nullptr;
}

}  // namespace

std::string verdict_name(Verdict verdict) {
  return verdict == Verdict::agrees ? "agrees" : verdict == Verdict::close ? "close" : "differs";
}

Verdict judge(const PublishedValue& published, const Measured& ours) {
  const double gap = std::abs(ours.value - published.value);
  const auto count = static_cast<double>(ours.replicates);
  double mcse = ours.mcse;
  if (ours.binomial) {
    const double pooled = (count * ours.value + published.replicates * published.value) /
                          (count + published.replicates);
    mcse = std::sqrt(pooled * (1 - pooled) / count);
  }
  if (gap <= 3 * std::sqrt(mcse * mcse * (1 + count / published.replicates) +
                           published.rounding * published.rounding / 3))
    return Verdict::agrees;
  const double allowed = measure_traits(published.measure).rate ? 0.03
                         : published.measure == "bias"          ? 0.01
                                                                : 0.1 * std::abs(published.value);
  return gap <= allowed * (1 + 1e-12) ? Verdict::close : Verdict::differs;
}

std::vector<Comparison> compare_with_published(const Summary& summary) {
  const StudySettings& settings = summary.outline.settings;
  std::vector<Comparison> comparisons;
  // A sweep makes several cells of each published setting, and none of them is the one.
  if (!summary.outline.swept_keys.empty()) return comparisons;
  for (const PublishedValue& published : published_values(settings.published)) {
    const SeriesSummary* series = series_of(summary, published);
    if (series == nullptr) continue;
    const Measured* ours = series->find(published.term, published.measure);
    Comparison& comparison = comparisons.emplace_back(Comparison{
        .published = published,
        .ours = ours != nullptr
                    ? *ours
                    : Measured{.failed = series->failed, .failed_fits = series->failed}});
    comparison.verdict = judge(published, comparison.ours);
    if (comparison.verdict == Verdict::differs)
      comparison.note = note_for(published, settings.notes);
  }
  return comparisons;
}

std::string verdict_counts(const std::vector<Comparison>& comparisons) {
  const auto count = [&](Verdict verdict) {
    return std::count_if(comparisons.begin(), comparisons.end(),
                         [&](const Comparison& row) { return row.verdict == verdict; });
  };
  const auto unexplained =
      std::count_if(comparisons.begin(), comparisons.end(),
                    [](const Comparison& row) { return row.note == "unexplained"; });
  // The standard errors are then so noisy that many values differ by chance.
  const bool few = std::any_of(comparisons.begin(), comparisons.end(), [](const Comparison& row) {
    return row.ours.replicates + row.ours.failed < 10 && !std::isnan(row.ours.value) &&
           !std::isnan(row.published.replicates);
  });
  return fmt::format("{} published values: {} agree, {} are close, {} differ ({} unexplained).{}",
                     comparisons.size(), count(Verdict::agrees), count(Verdict::close),
                     count(Verdict::differs), unexplained,
                     few ? " With under 10 replicates, these verdicts say little." : "");
}

}  // namespace hdsim
