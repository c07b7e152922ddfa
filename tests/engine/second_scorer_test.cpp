// hdsim's measures, paired differences and standings, against a second scorer on random studies.

#include <cmath>
#include <set>
#include <sstream>

#include <fmt/format.h>

#include "reports/leaderboard/leaderboard_report.h"
#include "reports/study/csv_files.h"
#include "support/base/ordering.h"
#include "support/values/text.h"
#include "tests/support/catch.h"
#include "tests/support/plain_scorer.h"
#include "tests/support/random_study.h"

namespace hdsim {
namespace {

bool nearly_equal(double ours, double plain) {
  if (!std::isfinite(ours) || !std::isfinite(plain))
    return std::isfinite(ours) == std::isfinite(plain);
  return std::abs(ours - plain) <= 1e-6 * (1 + std::abs(plain));
}

// A study, and the second scorer of each of its methods in each of its cells.
class ScoredTwice {
 public:
  explicit ScoredTwice(int seed) : study(seed), summary(study.run(scratch_)) {
    std::ostringstream text;
    export_csv(Store::open_to_read(scratch_ / "out"), text);
    std::map<std::pair<std::string, std::string>, std::vector<CsvRow>> rows;
    for (const CsvRow& row : csv_rows(text.str()))
      rows[{cell_of(row), row.at("method")}].push_back(row);
    for (const auto& [place, own] : rows)
      scorers.emplace(place, PlainScorer(own, rules_of(place.second)));
  }

  [[nodiscard]] std::string cell_of(const CsvRow& row) const {
    std::string cell = row.at("setting");
    for (const std::string& key : summary.outline.swept_keys) cell += " " + row.at(key);
    return cell;
  }
  [[nodiscard]] const PlainScorer& scorer(const CsvRow& row, const char* column = "method") const {
    return scorers.at({cell_of(row), row.at(column)});
  }
  [[nodiscard]] const Value& table_of(const std::string& label) const {
    return *std::ranges::find(study.methods(), label,
                              [](const Value& table) { return table.find("label")->text; });
  }
  // The value in the study file, or else the default that the method lists.
  [[nodiscard]] std::string option(const std::string& label, const std::string& key) const {
    if (const Value* given = table_of(label).find(key)) return given->plain();
    const auto& options = registry().method(table_of(label).find("name")->text).options;
    const auto found = std::ranges::find(options, key, &OptionDescription::key);
    return found != options.end() ? found->fallback : "";
  }

  // The error rate that the method's options promise, and its level.
  [[nodiscard]] std::pair<std::string, double> promise(const std::string& label) const {
    for (const auto& [key, error] :
         {std::pair{"fdr", "fdr"}, {"fwer", "fwer"}, {"expected_false", "false_selections"}}) {
      if (const std::optional<double> level = parse_number(option(label, key)))
        return {error, *level};
    }
    return option(label, "coverage") == "0.95" ? std::pair("fdr", 0.05) : std::pair("", 0.0);
  }

  [[nodiscard]] ScoringRules rules_of(const std::string& label) const {
    const MethodTraits& declared = registry().method(table_of(label).find("name")->text).traits;
    ScoringRules rules{.candidates = study.columns,
                       .p_values_adjusted = declared.p_values_adjusted,
                       .selects_family_wise = promise(label).first == "fwer"};
    if (const Value* offset = table_of(label).find("offset")) {
      std::erase(rules.candidates, offset->items[0].text);
      rules.candidates.emplace_back("log_exposure");
    }
    if (!study.family) rules.candidates.clear();
    for (std::size_t b = 0; b < study.columns.size() && !study.family; ++b) {
      for (std::size_t a = 0; a < b; ++a)
        rules.candidates.push_back(study.columns[a] + ":" + study.columns[b]);
    }
    if (const Value* groups = study.document.find("groups")) {
      for (const Value& column : groups->items[0].items)
        rules.groups[groups->keys[0]].push_back(column.text);
    }
    if (const Value* levels = study.document.find("levels"))
      rules.first_level = levels->items[0].number;
    if (const Value* level = study.document.find("report")->find("fdr_level"))
      rules.fdr_level = level->number;
    for (const Field field : declared.ranks_by) rules.ranks_by.emplace_back(field_name(field));
    for (const Field field : declared.selects_by) rules.selects_by.emplace_back(field_name(field));
    return rules;
  }

 private:
  Scratch scratch_;

 public:
  RandomStudy study;
  Summary summary;
  std::map<std::pair<std::string, std::string>, PlainScorer> scorers;
};

// The cut-off comes from a cell in which the same term is null in every replicate.
void check_adjusted_power(const ScoredTwice& both, const CsvRow& row) {
  const auto known = [&](const PlainScorer& scorer, const char* field) {
    std::vector<double> values =
        scorer.values(row.at("term"), field).value_or(std::vector<double>());
    std::erase_if(values, [](double value) { return std::isnan(value); });
    return values;
  };
  REQUIRE(plain_mean(known(both.scorer(row), "null_true")).value == 0);
  const double level = std::stod(row.at("measure").substr(row.at("measure").find('@') + 1));
  bool matched = false;
  for (const auto& [place, scorer] : both.scorers) {
    if (place.second != row.at("method") || plain_mean(known(scorer, "null_true")).value != 1)
      continue;
    std::vector<double> nulls = known(scorer, "p_value");
    std::ranges::sort(nulls);
    const double cut =
        nulls.at(static_cast<std::size_t>(level * static_cast<double>(nulls.size()) + 1e-9));
    std::vector<double> passed = known(both.scorer(row), "p_value");
    for (double& value : passed) value = value < cut ? 1 : 0;
    matched = matched || nearly_equal(number(row, "value"), plain_mean(passed).value);
  }
  REQUIRE(matched);
}

void check_measures(const ScoredTwice& both) {
  std::set<std::vector<std::string>> reported;
  for (const CsvRow& row : csv_rows(summary_csv(both.summary))) {
    const std::string& measure = row.at("measure");
    CAPTURE(both.cell_of(row), row.at("method"), row.at("term"), measure, row.at("value"),
            row.at("mcse"));
    REQUIRE(reported.insert({both.cell_of(row), row.at("method"), row.at("term"), measure}).second);
    // The export has no warnings, and flags more columns as forced than the methods do.
    if (measure == "warning_rate" || measure == "flag@forced") continue;
    if (measure.starts_with("size_adjusted_power@")) {
      check_adjusted_power(both, row);
      continue;
    }
    const std::optional<PlainScore> plain = both.scorer(row).score(row.at("term"), measure);
    if (!plain) FAIL("a new measure needs its twin in tests/support/plain_scorer.cpp");
    const PlainScore score = plain.value_or(PlainScore());
    CAPTURE(score.value, score.mcse);
    REQUIRE(nearly_equal(number(row, "value"), score.value));
    REQUIRE(number(row, "replicates") == static_cast<double>(score.replicates));
    // The manual does not say how the jackknife treats a term that some replicates lack.
    const bool whole = number(row, "terms") == number(row, "group_terms");
    if (!std::isnan(score.value) && (whole || both.scorer(row).values(row.at("term"), measure)))
      REQUIRE(nearly_equal(number(row, "mcse"), score.mcse));
  }
  const std::map<std::string, std::vector<const char*>> owed{
      {"selected", {"fdr", "false_selections", "model_size", "discovered"}},
      {"p_adjusted", {"fwer", "fwer_selection", "fdr"}},
      {"set", {"covered", "set_fwer", "set_fdr"}},
      {"estimate", {"mean_estimate"}}};
  for (const auto& [place, scorer] : both.scorers) {
    for (const auto& [field, measures] : owed) {
      for (const char* measure : scorer.gives(field) ? measures : std::vector<const char*>()) {
        CAPTURE(place.first, place.second, measure);
        const bool bounds =
            scorer.score("all", "flag@p_value_bound").value_or(PlainScore()).value > 0;
        const bool of_columns =
            !std::isnan(scorer.score("all", "flag@any").value_or(PlainScore()).value);
        if (of_columns && !bounds)
          REQUIRE(reported.contains({place.first, place.second, "all", measure}));
      }
    }
  }
}

void check_paired_differences(const ScoredTwice& both) {
  for (const CsvRow& row : csv_rows(paired_csv(both.summary))) {
    CAPTURE(both.cell_of(row), row.at("method"), row.at("against"), row.at("term"),
            row.at("measure"));
    const bool precision = row.at("measure") == "relative_precision";
    const auto values_of = [&](const char* column) {
      return both.scorer(row, column)
          .values(row.at("term"), precision ? "bias" : row.at("measure"))
          .value_or(std::vector<double>());
    };
    std::vector<double> own = values_of("method");
    std::vector<double> other = values_of("against");
    std::vector<double> gaps;
    for (std::size_t r = 0; r < own.size(); ++r) {
      gaps.push_back(own[r] - other.at(r));
      if (std::isnan(gaps[r])) own[r] = other[r] = kMissing;
    }
    const PlainScore gap = plain_mean(gaps);
    REQUIRE(number(row, "replicates") == static_cast<double>(gap.replicates));
    if (precision) {
      const double ratio = std::pow(plain_mean(other).mcse / plain_mean(own).mcse, 2);
      if (plain_mean(own).mcse > 1e-9)
        REQUIRE(nearly_equal(number(row, "difference"), 100 * (ratio - 1)));
    } else {
      REQUIRE(nearly_equal(number(row, "difference"), gap.value));
      REQUIRE(nearly_equal(number(row, "mcse"), gap.mcse));
    }
  }
}

struct PlainPromise {
  std::string term;
  std::string error;
  std::string power;
};

// They go by their name and level.
std::map<std::pair<std::string, double>, PlainPromise> plain_promises(const ScoredTwice& both,
                                                                      const std::string& label,
                                                                      const PlainScorer& scorer) {
  const ScoringRules rules = both.rules_of(label);
  const std::string rejection = fmt::format("rejection@{}", rules.first_level);
  const bool bounds = scorer.score("all", "flag@p_value_bound").value_or(PlainScore()).value > 0;
  std::map<std::pair<std::string, double>, PlainPromise> promises;
  if (scorer.gives("p_value") && !rules.p_values_adjusted)
    promises[{"size", rules.first_level}] = {"noise", rejection, rejection};
  if (scorer.gives("p_adjusted") && !bounds) {
    if (both.option(label, "adjustment") != "bh" && !rules.selects_family_wise)
      promises[{"fwer", rules.first_level}] = {"all", "fwer", "fwer_selection"};
    promises[{"fdr", rules.fdr_level}] = {"all", "fdr_bh", "fdr_selection"};
  }
  const auto [error, level] = both.promise(label);
  if (!error.empty() && scorer.gives("selected"))
    promises[{error, level}] = {"all", error, "discovered"};
  // A method that reports no set in any replicate has still kept its promise about sets.
  if ((error == "fdr" || error == "fwer") && scorer.gives("inclusion"))
    promises[{"set_" + error, level}] = {"all", "set_" + error, "set_power"};
  return promises;
}

// A rate breaks its level if the score test rejects, with as many trials as its error implies.
bool plainly_breaks(const PlainScore& error, double level, bool is_rate, double terms) {
  constexpr double kZ = 1.959964;
  if (!is_rate) return error.value - kZ * error.mcse > level;
  const auto replicates = static_cast<double>(error.replicates);
  const double implied =
      error.mcse > 1e-9 ? error.value * (1 - error.value) / std::pow(error.mcse, 2) : 0;
  const double trials = std::clamp(implied, replicates, replicates * terms);
  return error.value - level > kZ * std::sqrt(level * (1 - level) / trials);
}

void check_standings(const ScoredTwice& both) {
  std::map<std::vector<std::string>, CsvRow> board;
  std::map<std::vector<std::string>, double> terms;
  for (const CsvRow& row : csv_rows(leaderboard_csv(both.summary))) {
    // A method with nothing to judge is listed only because it had something in another cell.
    if (row.at("error") != "NA")
      board[{both.cell_of(row), row.at("method"), row.at("promise"), row.at("level")}] = row;
  }
  for (const CsvRow& row : csv_rows(summary_csv(both.summary)))
    terms[{both.cell_of(row), row.at("method"), row.at("term"), row.at("measure")}] =
        number(row, "terms");
  std::size_t expected = 0;
  for (const auto& [place, scorer] : both.scorers) {
    if (both.table_of(place.second).find("terms") != nullptr) continue;
    for (const auto& [key, promise] : plain_promises(both, place.second, scorer)) {
      CAPTURE(place.first, place.second, key.first, key.second);
      const PlainScore error = scorer.score(promise.term, promise.error).value_or(PlainScore());
      if (error.replicates == 0) continue;
      ++expected;
      const auto row =
          board.find({place.first, place.second, key.first, fmt::format("{}", key.second)});
      REQUIRE(row != board.end());
      REQUIRE(nearly_equal(number(row->second, "error"), error.value));
      REQUIRE(nearly_equal(number(row->second, "power"),
                           scorer.score("signals", promise.power).value_or(PlainScore()).value));
      const std::string measure =
          promise.error == "fdr_bh" && !scorer.gives("selected") ? "fdr" : promise.error;
      const bool broke = plainly_breaks(
          error, key.second, key.first != "false_selections",
          std::max(1.0, terms.at({place.first, place.second, promise.term, measure})));
      REQUIRE(row->second.at("standing") == (scorer.failure_rate() > 0.05 ? "failed"
                                             : broke                      ? "broke"
                                                                          : "held"));
      REQUIRE((row->second.at("rank") != "NA") == (row->second.at("standing") == "held"));
    }
  }
  REQUIRE(board.size() == expected);
}

}  // namespace

TEST_CASE("A second scorer agrees on random studies", "[measures][property]") {
  const int seed = GENERATE(range(0, static_cast<int>(2 * registry().methods().size())));
  CAPTURE(seed, RandomStudy(seed).document.document());
  const ScoredTwice both(seed);
  check_measures(both);
  check_paired_differences(both);
  check_standings(both);
}

}  // namespace hdsim
