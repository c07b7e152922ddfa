#include "engine/measures/check.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "engine/measures/measure_entry.h"
#include "engine/measures/summary.h"
#include "methods/core/distributions.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

constexpr std::size_t kMostMovers = 10;
constexpr Index kFewValues = 10;

void note_movement(SeriesCheck& check, Movement movement) {
  ++check.moved;
  auto& worst = check.worst;
  worst.insert(
      std::partition_point(worst.begin(), worst.end(),
                           [&](const Movement& other) { return other.excess >= movement.excess; }),
      movement);
  if (worst.size() > kMostMovers) worst.pop_back();
}

// The change as a multiple of `allowed`. A value that appears or vanishes is infinitely far.
double excess_of(double before, double after, double allowed) {
  if (before == after || (std::isnan(before) && std::isnan(after))) return 0;
  const double excess = std::abs(after - before) / allowed;
  return std::isnan(excess) ? kInfinity : excess;
}

void compare_outcomes(const Outcome& before, const Outcome& after, const CheckOptions& options,
                      SeriesCheck& check) {
  const auto place = [&](std::string_view what) {
    return fmt::format("replicate {}, {}", before.replicate, what);
  };
  ++check.compared;
  if (before.failure.empty() != after.failure.empty()) {
    return note_movement(check,
                         {.what = place(before.failure.empty() ? "now fails: " + after.failure
                                                               : "no longer fails")});
  }
  std::unordered_map<std::string_view, Index> rows;
  for (Index row = 0; row < after.result.size(); ++row) rows[after.result.terms()[row].name] = row;
  for (Index row = 0; row < before.result.size(); ++row) {
    const Term& term = before.result.terms()[row];
    if (!rows.contains(term.name)) {
      note_movement(check, {.what = place(term.name + " is missing")});
      continue;
    }
    const Flags flags = after.result.terms()[rows[term.name]].flags;
    if (flags.bits != term.flags.bits) {
      note_movement(check, {.what = place(fmt::format("{} flags '{}' became '{}'", term.name,
                                                      flag_names(term.flags), flag_names(flags)))});
    }
    for (const auto& [field, values] : before.result.fields()) {
      const double value = after.result.get(rows[term.name], field);
      const double excess = excess_of(values[row], value,
                                      options.absolute + options.relative * std::abs(values[row]));
      ++check.compared;
      if (excess > 1)
        note_movement(check, {place(fmt::format("{} {}", term.name, field_name(field))),
                              values[row], value, excess});
    }
  }
}

double standard_error_of_change(const Measured& before, const Measured& after) {
  if (!before.binomial) return std::hypot(before.mcse, after.mcse);
  const auto a = static_cast<double>(before.replicates);
  const auto b = static_cast<double>(after.replicates);
  const double pooled = (a * before.value + b * after.value) / (a + b);
  return std::sqrt(pooled * (1 - pooled) * (1 / a + 1 / b));
}

void compare_measures(const SeriesSummary& before, const SeriesSummary& after, double tail,
                      const CheckOptions& options, SeriesCheck& check) {
  std::map<std::pair<std::string_view, std::string_view>, const Measured*> current;
  for (const Measured& measured : after.measures)
    current[{measured.term, measured.measure}] = &measured;
  const auto compare = [&](const Measured& old, const Measured& now) {
    const double error = standard_error_of_change(old, now);
    if (std::isnan(error) && std::isnan(old.value) == std::isnan(now.value)) return;
    const auto df =
        static_cast<double>(std::max<Index>(1, std::min(old.replicates, now.replicates) - 1));
    const double excess =
        excess_of(old.value, now.value,
                  options.absolute + upper_quantile(tail, old.binomial ? kInfinity : df) * error);
    ++check.compared;
    if (excess > 1)
      note_movement(check, {old.term + " " + old.measure, old.value, now.value, excess});
  };
  for (const Measured& old : before.measures) {
    if (measure_named(old.measure)->occasional || old.measure == "absolute_bias_floor") continue;
    const auto match = current.find({old.term, old.measure});
    const Measured now = match != current.end() ? *match->second : Measured();
    // Such a measure's floor falls as replicates are added, so runs of different lengths should
    // differ.
    if (old.measure == "absolute_bias" && before.finished != after.finished) continue;
    // A method that seldom reports a term may by chance give it no value at all.
    const bool seldom = match != current.end() && std::min(old.failed, now.failed) > 0 &&
                        std::max(old.replicates, now.replicates) < kFewValues;
    if (!seldom) compare(old, now);
  }
  const auto failures = [](const SeriesSummary& series) {
    return Measured{
        .term = kAll,
        .measure = "failure_rate",
        .value = static_cast<double>(series.failed) / static_cast<double>(series.finished),
        .replicates = series.finished,
        .binomial = true};
  };
  compare(failures(before), failures(after));
}

struct Match {
  std::size_t cell;
  std::size_t position;
};

bool has_a_fit(const Store& store, const Series& series, Index last) {
  const Indices replicates = store.finished(series.key, last);
  return std::any_of(replicates.begin(), replicates.end(), [&](Index replicate) {
    return store.find(series.key, replicate)->failure.empty();
  });
}

// Calls compare(old place, new place, check) for each series that has results in both stores, and
// the same truth.
template <typename Compare>
void check_series(const Store& current, const Store& baseline, CheckReport& report,
                  const Compare& compare) {
  const Outline before = baseline.outline();
  const Outline after = current.outline();
  std::map<std::pair<std::string, std::string>, Match> places;
  for (std::size_t c = 0; c < after.cells.size(); ++c) {
    for (std::size_t s = 0; s < after.cells[c].series.size(); ++s) {
      const Series& series = after.cells[c].series[s];
      if (!current.finished(series.key, after.cells[c].replicates).empty())
        places[{after.describe(after.cells[c]), series.label}] = {c, s};
    }
  }
  for (std::size_t c = 0; c < before.cells.size(); ++c) {
    for (std::size_t s = 0; s < before.cells[c].series.size(); ++s) {
      const Series& series = before.cells[c].series[s];
      if (baseline.finished(series.key, before.cells[c].replicates).empty()) continue;
      SeriesCheck& check = report.series.emplace_back(
          SeriesCheck{.cell = before.describe(before.cells[c]), .method = series.label});
      const auto match = places.find({check.cell, check.method});
      if (match == places.end()) {
        note_movement(check, {.what = "it has no results now"});
        continue;
      }
      const CellOutline& cell = after.cells[match->second.cell];
      const auto old_seed = before.cells[c].facts.truth_seed;
      const auto new_seed = cell.facts.truth_seed;
      if (!old_seed || !new_seed || old_seed == new_seed) {
        compare(Match{c, s}, match->second, check);
        continue;
      }
      check.truth_seeds = {*old_seed, *new_seed};
      if (has_a_fit(baseline, series, before.cells[c].replicates) &&
          !has_a_fit(current, cell.series[match->second.position], cell.replicates))
        note_movement(check, {.what = "every fit fails now"});
    }
  }
}

void check_replicates(const Store& current, const Store& baseline, const CheckOptions& options,
                      CheckReport& report) {
  const Outline before = baseline.outline();
  const Outline after = current.outline();
  require(before.settings.seed == after.settings.seed,
          "the seeds differ ({} and {}), so replicates cannot be compared one by one",
          after.settings.seed, before.settings.seed);
  report.rule = fmt::format("replicate by replicate, within {} + {} x |baseline|", options.absolute,
                            options.relative);
  check_series(current, baseline, report, [&](Match old, Match now, SeriesCheck& check) {
    baseline.each_outcome(
        before.cells[old.cell].series[old.position].key, before.cells[old.cell].replicates,
        [&](const Outcome& outcome) {
          const auto stored =
              current.find(after.cells[now.cell].series[now.position].key, outcome.replicate);
          if (stored) compare_outcomes(outcome, stored->decoded(), options, check);
          // A shorter run may be checked against a longer one, but not an unfinished run.
          if (!stored && outcome.replicate <= after.cells[now.cell].replicates)
            note_movement(check,
                          {.what = fmt::format("replicate {} is missing", outcome.replicate)});
        });
  });
}

void check_measures(const Store& current, const Store& baseline, const CheckOptions& options,
                    CheckReport& report) {
  const Summary before = summarise(baseline);
  const Summary after = summarise(current);
  require(before.outline.cells[0].simulated,
          "results on real data have no Monte Carlo error; compare runs with the same seed");
  std::size_t count = 1;
  for (const CellSummary& cell : before.cells) {
    for (const SeriesSummary& series : cell.series) count += series.measures.size();
  }
  const double tail = options.level / 2 / static_cast<double>(count);
  report.rule = fmt::format(
      "within Monte Carlo error, with a chance of {} of any false alarm (about {:.1f} standard "
      "errors)",
      options.level, upper_quantile(tail));
  check_series(current, baseline, report, [&](Match old, Match now, SeriesCheck& check) {
    compare_measures(before.cells[old.cell].series[old.position],
                     after.cells[now.cell].series[now.position], tail, options, check);
  });
}

}  // namespace

bool CheckReport::passed() const {
  return std::all_of(series.begin(), series.end(),
                     [](const SeriesCheck& check) { return check.moved == 0; });
}

CheckReport check_against(const Store& current, const Store& baseline,
                          const CheckOptions& options) {
  require(options.absolute >= 0 && options.relative >= 0 && options.level > 0,
          "the tolerances and the level must be numbers");
  const StudySettings settings = baseline.outline().settings;
  CheckReport report{.study = settings.name};
  const bool same_seed = settings.seed == current.outline().settings.seed;
  const bool by_replicate =
      options.mode == CheckMode::replicates || (options.mode == CheckMode::automatic && same_seed);
  (by_replicate ? check_replicates : check_measures)(current, baseline, options, report);
  require(!report.series.empty(), "{} holds no results to check against",
          baseline.folder().string());
  return report;
}

}  // namespace hdsim
