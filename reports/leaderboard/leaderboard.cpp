#include "reports/leaderboard/leaderboard.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <tuple>

#include <fmt/format.h>

#include "engine/measures/measure_names.h"
#include "reports/study/uncertainty.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

constexpr std::array<std::string_view, 4> kPromises{"size", "fwer", "fdr", "false_selections"};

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
  const StudySettings& settings = summary.outline.settings;
  const Series& described = summary.outline.cells[cell].series[position];
  const SeriesSummary& series = summary.cells[cell].series[position];
  const std::string rejection = rejection_name(settings.levels[0]);
  const bool selects = !described.traits.promise.measure.empty();
  const std::array<const Measured*, 4> errors{series.find("noise", rejection),
                                              series.find("all", "fwer"), series.find("all", "fdr"),
                                              series.find("all", "false_selections")};
  const std::array<std::string, 4> powers{rejection, "fwer_selection",
                                          selects ? "selection_frequency" : "fdr_selection",
                                          "selection_frequency"};
  std::map<PromiseKey, Entrant> found;
  for (Index k = 0; k < std::ssize(errors); ++k) {
    const Measured* error = errors.at(k);
    // A method that was asked about only some columns cannot be set beside the others.
    if (error == nullptr || error->replicates == 0 || error->part != 0 || series.tested_nothing())
      continue;
    const double level = nominal_value(settings, described, series, *error);
    if (std::isnan(level)) continue;
    const Measured* power = series.find("signals", powers.at(k));
    found[{k, level}] = {.cell = cell,
                         .position = position,
                         .series = &series,
                         .error = error,
                         .power = power != nullptr && power->replicates > 0 ? power : nullptr,
                         .length = series.find("all", "interval_length"),
                         .standing = 20 * series.failed > series.finished ? Standing::failed
                                     : breaks_nominal(*error, level)      ? Standing::broke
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
    std::vector<std::string> labels;
    for (const auto& entrants : cells) {
      for (const Entrant& entrant : entrants) labels.push_back(entrant.series->label);
    }
    for (std::size_t c = 0; c < cells.size(); ++c) {
      // Where every fit failed, only the other cells show what a method promises.
      for (std::size_t s = 0; s < summary.cells[c].series.size(); ++s) {
        const SeriesSummary& series = summary.cells[c].series[s];
        const bool fruitless = series.failed == series.finished || series.tested_nothing();
        if (series.finished > 0 && fruitless && contains(labels, series.label))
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
