#include "engine/run/precision.h"

#include <cmath>

#include "engine/measures/measure_entry.h"
#include "engine/measures/series_summary.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// A rate of exactly 0 or 1 has an estimated error of 0, which is no reason to stop.
double cautious_mcse(const Measured& measured) {
  if (!measured.binomial) return measured.mcse;
  const auto count = static_cast<double>(measured.replicates);
  const double rate = std::clamp(measured.value, 1 / (count + 2), 1 - 1 / (count + 2));
  return std::sqrt(rate * (1 - rate) / count);
}

// The largest standard error of the measure, or nothing if no method of the cell has it.
std::optional<double> worst_mcse(const std::vector<SeriesSummary>& summaries,
                                 const std::string& measure, const std::string& term) {
  std::optional<double> worst;
  for (const SeriesSummary& summary : summaries) {
    for (const Measured& measured : summary.measures) {
      if (measured.measure != measure || (!term.empty() && measured.term != term) ||
          measured.replicates == 0)
        continue;
      const double mcse = cautious_mcse(measured);
      worst = std::max(worst.value_or(0), std::isnan(mcse) ? kInfinity : mcse);
    }
  }
  return worst;
}

bool is_precise(const Store& store, const Outline& outline, const CellOutline& cell,
                const RunFilter& filter, const PrecisionTarget& target) {
  StudySettings settings = outline.settings;
  if (!target.term.empty()) settings.report.terms.push_back(target.term);
  std::vector<SeriesSummary> summaries;
  bool any_result = false;
  for (const Series& series : cell.series) {
    if (!filter.includes(cell, series)) continue;
    const SeriesSummary& summary =
        summaries.emplace_back(summarise_series(store, settings, cell, series));
    any_result = any_result || summary.failed < summary.finished;
  }
  if (!any_result) return true;
  const std::vector<std::string> usual{"coverage", rejection_name(settings.levels[0]),
                                       "containment", "auc", "bias"};
  for (const std::string& measure : target.measure.empty() ? usual : std::vector{target.measure}) {
    if (const std::optional<double> worst = worst_mcse(summaries, measure, target.term))
      return *worst <= target.mcse;
  }
  refuse("‹target_mcse›: no method of the cell '{}' gives the measure '{}'{}",
         outline.describe(cell), target.measure,
         target.term.empty() ? "" : " for the term '" + target.term + "'");
}

}  // namespace

PrecisionTarget PrecisionTarget::parse(const std::string& text, const StudySettings& settings) {
  const std::size_t equals = text.rfind('=');
  const bool bare = equals == std::string::npos;
  PrecisionTarget target{.mcse = parse_number(bare ? text : text.substr(equals + 1)).value_or(0)};
  require(target.mcse > 0,
          "‹target_mcse› {}: expected MEASURE=VALUE with a value above 0, such as coverage=0.01",
          text);
  if (bare) return target;
  const std::size_t colon = std::min(text.find(':'), equals);
  target.measure = text.substr(0, colon);
  if (colon < equals) target.term = text.substr(colon + 1, equals - colon - 1);
  const std::vector<std::string> known = measure_names(settings);
  require(contains(known, target.measure) || settings.own_measure(target.measure) != nullptr,
          "‹target_mcse›: there is no measure '{}'; the nearest is '{}'", target.measure,
          nearest(target.measure, known));
  return target;
}

std::vector<std::string> run_to_precision(Plan& plan, const RunFilter& filter,
                                          const PrecisionTarget& target, Store& store,
                                          const RunHooks& hooks) {
  std::vector<CellOutline>& cells = plan.outline.cells;
  Indices open = first_indices(std::ssize(cells));
  std::erase_if(open, [&](Index c) { return !cells[c].simulated; });
  std::vector<std::string> capped;
  Index count = 0;
  RunFilter batch = filter;
  RunHooks batch_hooks = hooks;
  do {
    count = std::min(count + target.batch, target.cap);
    for (const Index c : open) cells[c].replicates = count;
    run_study(plan, batch, store, batch_hooks);
    // Only the first batch resumes from an earlier run.
    batch.refit.clear();
    batch.retry_failed = false;
    batch_hooks.resumed = {};
    batch_hooks.rechecks = false;
    std::erase_if(open, [&](Index c) {
      CellOutline so_far = cells[c];
      so_far.replicates = count;
      return is_precise(store, plan.outline, so_far, filter, target);
    });
  } while (!open.empty() && count < target.cap);
  for (const Index c : open) capped.push_back(plan.outline.describe(cells[c]));
  return capped;
}

}  // namespace hdsim
