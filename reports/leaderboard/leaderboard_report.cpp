#include "reports/leaderboard/leaderboard_report.h"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include "engine/measures/groups.h"
#include "engine/measures/report_names.h"
#include "reports/study/study_tables.h"
#include "reports/study/uncertainty.h"
#include "scenarios/files/csv.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

/// One method's results in one contest.
struct Tally {
  std::string label{};
  std::vector<const Entrant*> entrants{};
  /// One entrant for each distinct series, and whether it was among the best wherever it stood.
  std::map<std::string, std::pair<const Entrant*, bool>> designs{};
  Index held = 0;
  Index top = 0;
  double median = kMissing;
  double worst = kMissing;
  double power = kMissing;
  /// Over the cells with signals, where it counts as zero unless the promise held.
  double valid_power = kMissing;
};

// The methods that held most often come first.
std::vector<Tally> tallies_of(const Summary& summary, const Contest& contest) {
  std::vector<Tally> tallies;
  for (const Entrant& entrant : contest.entrants) {
    auto tally = std::ranges::find(tallies, entrant.series->label, &Tally::label);
    if (tally == tallies.end()) tally = tallies.insert(tally, {entrant.series->label});
    tally->entrants.push_back(&entrant);
    const std::string& key = summary.outline.cells[entrant.cell].series[entrant.position].key;
    bool& top = tally->designs.try_emplace(key, &entrant, true).first->second.second;
    top = top && entrant.top;
    if (entrant.error != nullptr) tally->worst = std::fmax(tally->worst, entrant.error->value);
  }
  for (Tally& tally : tallies) {
    std::vector<double> errors;
    std::vector<double> all_powers;
    std::vector<double> powers;
    for (const auto& design : tally.designs) {
      const auto [entrant, top] = design.second;
      tally.held += entrant->standing == Standing::held ? 1 : 0;
      tally.top += top ? 1 : 0;
      if (entrant->error != nullptr) errors.push_back(entrant->error->value);
      if (entrant->power != nullptr) all_powers.push_back(entrant->power->value);
      if (entrant->power != nullptr)
        powers.push_back(entrant->standing == Standing::held ? entrant->power->value : 0);
    }
    tally.median = quantile(errors, 0.5);
    tally.power = mean_and_error(all_powers).mean;
    tally.valid_power = mean_and_error(powers).mean;
  }
  std::ranges::stable_sort(tallies, std::greater(), [](const Tally& tally) {
    return std::tuple(static_cast<double>(tally.held) / static_cast<double>(tally.designs.size()),
                      tally.top, std::fmax(tally.valid_power, 0));
  });
  return tallies;
}

std::string contest_finding(const Contest& contest, const std::vector<Tally>& tallies,
                            const Wording& words) {
  std::vector<std::string> always;
  for (const Tally& tally : tallies) {
    if (tally.held == std::ssize(tally.designs)) always.push_back(words.method(tally.label));
  }
  const auto record = [&](const Tally& tally) {
    return fmt::format("{} ({} of {})", words.method(tally.label), tally.held,
                       tally.designs.size());
  };
  std::string sentence = contest.title() + ": ";
  sentence += always.empty()
                  ? fmt::format("no method held this in every design; the nearest was {}.",
                                record(tallies[0]))
                  : fmt::format("{} held this in every design that {} run on.", listed(always),
                                always.size() > 1 ? "they were" : "it was");
  if (tallies.size() == 1) return sentence;
  const Index most = std::ranges::max(tallies, {}, &Tally::top).top;
  std::vector<std::string> strongest;
  for (const Tally& tally : tallies) {
    if (tally.top == most) strongest.push_back(words.method(tally.label));
  }
  if (most > 0)
    sentence += fmt::format(
        " {} most often held it with the greatest power, or within Monte Carlo error of that: in "
        "{} design{}.",
        listed(strongest), most, most > 1 ? "s" : "");
  if (tallies.back().held < std::ssize(tallies.back().designs))
    sentence += fmt::format(" It was held least often by {}.", record(tallies.back()));
  return sentence;
}

TableCell cell_of(const Summary& summary, const Entrant& entrant, const Measured* measured,
                  Cautions& cautions) {
  if (measured == nullptr) return {};
  const StudySettings& settings = summary.outline.settings;
  TableCell cell = measured_cell(*measured, settings.report.digits);
  cell.cautions = cautions.mark(entrant.series->label, *measured);
  mark_miss(*measured, cell);
  return cell;
}

Table contest_table(const Summary& summary, const Contest& contest, const Wording& words,
                    std::size_t number) {
  const bool intervals = contest.promise == "size";
  Table table{.caption = contest.title() + ": every design.",
              .header = {"Design", "Method", "Rank", "Error rate", "Power", "Seconds"},
              .label_columns = 2};
  if (intervals)
    table.header.insert(table.header.end() - 1, {"Coverage of signals", "Interval length"});
  Cautions cautions(summary);
  for (const Entrant& entrant : contest.entrants) {
    auto& row = table.rows.emplace_back(std::vector<TableCell>{
        {words.cell(summary.outline.cells[entrant.cell])},
        {words.method(entrant.series->label)},
        {entrant.rank > 0 ? std::to_string(entrant.rank) : standing_name(entrant.standing)},
        cell_of(summary, entrant, entrant.error, cautions),
        cell_of(summary, entrant, entrant.power, cautions),
        {with_decimals(entrant.series->seconds.mean, 3)}});
    if (intervals)
      row.insert(row.end() - 1,
                 {cell_of(summary, entrant, entrant.series->find(kSignals, "coverage"), cautions),
                  cell_of(summary, entrant, entrant.length, cautions)});
  }
  return finished_table(std::move(table), fmt::format("leaderboard-{}", number), cautions);
}

Table unranked_table(const Summary& summary, const std::vector<std::string>& ranked,
                     const Wording& words) {
  Table table{.caption =
                  "Methods that promise no error rate, or gave nothing to judge it by, and so are "
                  "not ranked.",
              .header = {"Design", "Method", "False selections", "Share of signals selected",
                         "Area under the ROC curve"},
              .label_columns = 2};
  Cautions cautions(summary);
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    for (std::size_t s = 0; s < summary.cells[c].series.size(); ++s) {
      const SeriesSummary& series = summary.cells[c].series[s];
      if (contains(ranked, series.label)) continue;
      auto& row = table.rows.emplace_back(std::vector<TableCell>{
          {words.cell(summary.outline.cells[c])}, {words.method(series.label)}});
      for (const auto& [term, measure] :
           {std::pair{kAll, "false_selections"}, {kSignals, "discovered"}, {kAll, "auc"}})
        row.push_back(cell_of(summary, {c, s, &series}, series.find(term, measure), cautions));
    }
  }
  return finished_table(std::move(table), "unranked", cautions);
}

void add_heat_rows(const Contest& contest, const std::vector<Tally>& tallies, const Wording& words,
                   Panel& panel) {
  panel.categories.emplace_back();
  panel.labels.push_back({0.5, static_cast<double>(panel.categories.size()), contest.title()});
  for (const Tally& tally : tallies) {
    panel.categories.push_back(words.method(tally.label));
    for (const Entrant* entrant : tally.entrants) {
      const auto x = static_cast<double>(entrant->cell + 1);
      const auto y = static_cast<double>(panel.categories.size());
      const double shade = entrant->rank == 0          ? -1
                           : entrant->power != nullptr ? entrant->power->value
                                                       : 0;
      panel.series[0].points.push_back({x, y, shade});
      panel.labels.push_back({x, y,
                              entrant->rank > 0                      ? std::to_string(entrant->rank)
                              : entrant->standing == Standing::broke ? "×"
                                                                     : "F",
                              shade > 0.55});
    }
  }
}

Panel trade_off_panel(const Summary& summary, const Contest& contest,
                      const std::vector<Tally>& tallies, const Wording& words) {
  Panel panel{.title = contest.title(), .reference = contest.level};
  const std::vector<std::string> labels = method_labels(summary.outline);
  for (const Tally& tally : tallies) {
    if (std::isnan(tally.power) || std::isnan(tally.worst)) continue;
    panel.series.push_back({words.method(tally.label),
                            position_of(labels, tally.label),
                            {{tally.power, tally.worst}}});
  }
  return panel;
}

}  // namespace

LeaderboardReport leaderboard_report(const Summary& summary) {
  const Wording words(summary);
  LeaderboardReport report{
      .overview = {.caption = "Each method's record. A design counts as best if the method held "
                              "its promise there, "
                              "with power within Monte Carlo error of the greatest among those "
                              "that did. Valid power is the "
                              "mean over its designs, counting zero where it did not hold.",
                   .header = {"Promise", "Method", "Designs", "Held", "Best", "Median error",
                              "Worst error", "Valid power"},
                   .label_columns = 2,
                   .name = "leaderboard"},
      .trade_off =
          {.name = "error-and-power",
           .caption =
               "Each method's worst error rate over its designs, against its mean power. The "
               "dashed line is the level that it promises, so the best methods lie low and to the "
               "right.",
           .kind = ChartKind::scatter,
           .x_label = "Mean power",
           .y_label = "Worst error rate",
           .free_scales = true,
           .width = FigureWidth::page},
      .heat_map = {.name = "leaderboard",
                   .caption = "Which methods held the error rate that they promise, in each "
                              "design. A number is the rank among "
                              "those that did: by power, and where that is within Monte Carlo "
                              "error, by interval length and then time.",
                   .kind = ChartKind::tiles,
                   .notes = {"Numbers are ranks, and darker blue is greater power. × The promise "
                             "was broken, beyond Monte Carlo "
                             "error. F Over 5% of the fits failed. A blank was not run."}}};
  Panel panel{.series = {{}}};
  for (const CellOutline& cell : summary.outline.cells)
    panel.column_names.push_back(words.cell(cell));
  const int decimals = static_cast<int>(summary.outline.settings.report.digits.value_or(2));
  std::vector<std::string> ranked;
  for (const Contest& contest : leaderboard(summary)) {
    const std::vector<Tally> tallies = tallies_of(summary, contest);
    report.findings.push_back(contest_finding(contest, tallies, words));
    report.details.push_back(contest_table(summary, contest, words, report.details.size() + 1));
    add_heat_rows(contest, tallies, words, panel);
    if (Panel own = trade_off_panel(summary, contest, tallies, words); own.series.size() > 1)
      report.trade_off.panels.push_back(std::move(own));
    const int error_decimals = decimals + (contest.promise == "size" ? 1 : 0);
    for (const Tally& tally : tallies) {
      ranked.push_back(tally.label);
      report.overview.rows.push_back({{contest.title()},
                                      {words.method(tally.label)},
                                      {std::to_string(tally.designs.size())},
                                      {std::to_string(tally.held)},
                                      {std::to_string(tally.top)},
                                      {with_decimals(tally.median, error_decimals)},
                                      {with_decimals(tally.worst, error_decimals)},
                                      {with_decimals(tally.valid_power, decimals)}});
    }
  }
  if (!ranked.empty()) report.heat_map.panels.push_back(std::move(panel));
  if (Table others = unranked_table(summary, ranked, words); !others.rows.empty())
    report.details.push_back(std::move(others));
  return report;
}

std::string leaderboard_csv(const Summary& summary) {
  std::vector<std::string> header{"setting"};
  header.insert(header.end(), summary.outline.swept_keys.begin(), summary.outline.swept_keys.end());
  header.insert(header.end(),
                {"method", "promise", "level", "standing", "rank", "error", "error_mcse", "power",
                 "power_mcse", "interval_length", "seconds", "replicates", "failed"});
  std::string out = csv_line(header);
  for (const Contest& contest : leaderboard(summary)) {
    for (const Entrant& entrant : contest.entrants) {
      const CellOutline& cell = summary.outline.cells[entrant.cell];
      const auto of = [](const Measured* measured) {
        return measured != nullptr ? *measured : Measured();
      };
      std::vector<std::string> cells{cell.setting};
      cells.insert(cells.end(), cell.swept.begin(), cell.swept.end());
      cells.insert(cells.end(), {entrant.series->label, contest.promise, csv_number(contest.level),
                                 standing_name(entrant.standing)});
      for (const double number :
           {entrant.rank > 0 ? static_cast<double>(entrant.rank) : kMissing,
            of(entrant.error).value, of(entrant.error).mcse, of(entrant.power).value,
            of(entrant.power).mcse, of(entrant.length).value, entrant.series->seconds.mean,
            static_cast<double>(entrant.series->finished - entrant.series->failed),
            static_cast<double>(entrant.series->failed)})
        cells.push_back(csv_number(number));
      out += csv_line(cells);
    }
  }
  return out;
}

}  // namespace hdsim
