#include "reports/leaderboard/leaderboard.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include <fmt/format.h>

#include "engine/measures/measure_entry.h"
#include "reports/study/uncertainty.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

constexpr auto kPromises = std::to_array<std::string_view>(
    {"size", "fwer", "fdr", "false_selections", "set_fwer", "set_fdr"});

double power_of(const Entrant& entrant) {
  return entrant.power != nullptr ? entrant.power->value : 0;
}

bool near_in_power(const Entrant& best, const Entrant& other) {
  if (best.power == nullptr || other.power == nullptr) return best.power == other.power;
  return !(power_of(best) - power_of(other) >
           kUsualZ * std::hypot(best.power->mcse, other.power->mcse));
}

void rank_cell(std::vector<Entrant>& entrants) {
  const auto held_end = std::stable_partition(
      entrants.begin(), entrants.end(),
      [](const Entrant& entrant) { return entrant.standing == Standing::held; });
  for (auto next = entrants.begin(); next != held_end; ++next) {
    const Entrant best = *std::ranges::max_element(next, held_end, {}, power_of);
    if (next == entrants.begin()) {
      for (auto other = next; other != held_end; ++other)
        other->top = other->power != nullptr && power_of(best) > 0 && near_in_power(best, *other);
    }
    std::iter_swap(next, std::ranges::min_element(next, held_end, {}, [&](const Entrant& entrant) {
                     return std::tuple(!near_in_power(best, entrant),
                                       entrant.length != nullptr
                                           ? std::fmin(entrant.length->value, kInfinity)
                                           : kInfinity,
                                       entrant.series->seconds.mean);
                   }));
    next->rank = next - entrants.begin() + 1;
  }
}

// A promise's position in kPromises, and its level.
using PromiseKey = std::pair<Index, double>;

std::map<PromiseKey, Entrant> promises_of(const Summary& summary, std::size_t cell,
                                          std::size_t position) {
  const SeriesSummary& series = summary.cells[cell].series[position];
  const std::string rejection = rejection_name(summary.outline.settings.levels[0]);
  struct Contested {
    Index promise;
    const Measured* error;
    std::string power;
  };
  // A method's own selection comes last, and so replaces a rule that has the same promise.
  const std::array<Contested, 7> contested{
      {{0, series.find(kNoise, rejection), rejection},
       {1, series.find(kAll, "fwer"), "fwer_selection"},
       {2, series.find(kAll, "fdr_bh"), "fdr_selection"},
       {2, series.find(kAll, "fdr"), "discovered"},
       {3, series.find(kAll, "false_selections"), "discovered"},
       {4, series.find(kAll, "set_fwer"), "set_power"},
       {5, series.find(kAll, "set_fdr"), "set_power"}}};
  std::map<PromiseKey, Entrant> found;
  for (const auto& [k, error, power_name] : contested) {
    // A method that was asked about only some columns cannot be set beside the others.
    if (error == nullptr || error->replicates == 0 || error->part != 0 ||
        std::isnan(error->nominal) || (error->of_tests && series.tested_nothing()))
      continue;
    const Measured* power = series.find(kSignals, power_name);
    found[{k, error->nominal}] = {
        .cell = cell,
        .position = position,
        .series = &series,
        .error = error,
        .power = power != nullptr && power->replicates > 0 ? power : nullptr,
        .length = series.find(kAll, "interval_length"),
        .standing = series.failed_often()    ? Standing::failed
                    : breaks_nominal(*error) ? Standing::broke
                                             : Standing::held};
  }
  return found;
}

}  // namespace

std::string standing_name(Standing standing) {
  return standing == Standing::held ? "held" : standing == Standing::broke ? "broke" : "failed";
}

std::string Contest::title() const {
  if (promise == "size") return fmt::format("Size of single tests at most {}", level);
  if (promise == "fwer") return fmt::format("Family-wise error rate at most {}", level);
  if (promise == "fdr") return fmt::format("False discovery rate at most {}", level);
  if (promise == "set_fwer") return fmt::format("Sets: family-wise rate at most {}", level);
  if (promise == "set_fdr") return fmt::format("Sets: false discovery rate at most {}", level);
  return fmt::format("Expected false selections at most {}", level);
}

std::vector<Contest> leaderboard(const Summary& summary) {
  std::map<PromiseKey, std::vector<std::vector<Entrant>>> by_cell;
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    for (std::size_t s = 0; s < summary.cells[c].series.size(); ++s) {
      for (const auto& [key, entrant] : promises_of(summary, c, s))
        by_cell.try_emplace(key, summary.cells.size()).first->second[c].push_back(entrant);
    }
  }
  std::vector<Contest> contests;
  for (auto& [key, cells] : by_cell) {
    Contest& contest =
        contests.emplace_back(Contest{std::string(kPromises.at(key.first)), key.second});
    std::set<std::string> labels;
    for (const auto& entrants : cells) {
      for (const Entrant& entrant : entrants) labels.insert(entrant.series->label);
    }
    for (std::size_t c = 0; c < cells.size(); ++c) {
      // Where every fit failed, only the other cells show what a method promises.
      for (std::size_t s = 0; s < summary.cells[c].series.size(); ++s) {
        const SeriesSummary& series = summary.cells[c].series[s];
        const bool fruitless = series.failed == series.finished || series.tested_nothing();
        const bool entered = std::ranges::count(cells[c], s, &Entrant::position) > 0;
        if (series.finished > 0 && fruitless && !entered && labels.contains(series.label))
          cells[c].push_back(
              {.cell = c, .position = s, .series = &series, .standing = Standing::failed});
      }
      rank_cell(cells[c]);
      contest.entrants.insert(contest.entrants.end(), cells[c].begin(), cells[c].end());
    }
  }
  return contests;
}

}  // namespace hdsim
