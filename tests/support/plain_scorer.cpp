#include "tests/support/plain_scorer.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

double if_known(double value, bool holds) { return std::isnan(value) ? kMissing : holds ? 1 : 0; }

double or_one(double p_value) { return std::isnan(p_value) ? 1 : p_value; }

}  // namespace

PlainScore plain_mean(const std::vector<double>& values) {
  std::vector<double> known = values;
  std::erase_if(known, [](double value) { return std::isnan(value); });
  const auto count = static_cast<double>(known.size());
  double sum = 0;
  for (const double value : known) sum += value;
  double squares = 0;
  for (const double value : known) squares += std::pow(value - sum / count, 2);
  return {sum / count, count > 1 ? std::sqrt(squares / (count - 1) / count) : kMissing,
          std::ssize(known)};
}

double PlainScorer::Row::operator[](const std::string& field) const {
  const auto found = fields.find(field);
  return found != fields.end() ? found->second : kMissing;
}

PlainScorer::PlainScorer(const std::vector<CsvRow>& exported, ScoringRules rules)
    : rules_(std::move(rules)) {
  for (const CsvRow& line : exported) {
    fits_.resize(std::max(fits_.size(), std::stoul(line.at("replicate"))));
    if (!line.at("failure").empty()) continue;
    Row& row = fits_[std::stoul(line.at("replicate")) - 1].emplace_back(Row{line.at("term")});
    for (const auto& cell : line) {
      if (!std::isnan(number(line, cell.first))) row.fields[cell.first] = number(line, cell.first);
    }
    row.flags = split(line.at("flag"), ';');
    row.forced = contains(row.flags, "forced");
    row.candidate = contains(rules_.candidates, row.term);
  }
  for (Fit& fit : fits_) step_up(fit);
}

void PlainScorer::step_up(Fit& fit) const {
  std::vector<double> p_values;
  for (const Row& row : fit) {
    if (row.candidate && !row.forced) p_values.push_back(or_one(row["p_value"]));
  }
  std::ranges::sort(p_values);
  const auto tests = static_cast<double>(rules_.p_values_adjusted ? 1 : p_values.size());
  double cut = -1;
  for (std::size_t k = 0; k < p_values.size(); ++k) {
    if (p_values[k] < 1 && p_values[k] <= rules_.fdr_level * static_cast<double>(k + 1) / tests)
      cut = p_values[k];
  }
  for (Row& row : fit) row.passes_bh = or_one(row["p_value"]) <= cut ? 1 : 0;
}

bool PlainScorer::gives(const std::string& field) const {
  return std::ranges::any_of(fits_, [&](const Fit& fit) {
    return std::ranges::any_of(fit, [&](const Row& row) { return row.fields.contains(field); });
  });
}

double PlainScorer::failure_rate() const {
  return static_cast<double>(std::ranges::count_if(fits_, &Fit::empty)) /
         static_cast<double>(fits_.size());
}

bool PlainScorer::is_group(const std::string& term) const {
  return term == "signals" || term == "noise" || term == "all" || rules_.groups.contains(term);
}

std::vector<const PlainScorer::Row*> PlainScorer::members(const Fit& fit,
                                                          const std::string& term) const {
  const std::string single = term.ends_with(')') ? term.substr(0, term.rfind(" (")) : term;
  std::vector<const Row*> found;
  for (const Row& row : fit) {
    const double null = row.candidate ? row["null_true"] : kMissing;
    const auto ever_scored = [&](const Fit& other) {
      return std::ranges::any_of(other, [&](const Row& same) {
        return same.term == row.term && !std::isnan(same["null_true"]);
      });
    };
    const bool member = term == "signals" ? null == 0
                        : term == "noise" ? null == 1
                        : term == "all"   ? row.candidate && std::ranges::any_of(fits_, ever_scored)
                        : is_group(term)
                            ? row.candidate && contains(rules_.groups.at(term), row.term)
                            : row.term == single;
    if (member) found.push_back(&row);
  }
  return found;
}

double PlainScorer::discovered(const Row& row) const {
  return gives("selected") ? if_known(0, row["selected"] == 1) : row.passes_bh;
}

double PlainScorer::rejected(const Row& row) const {
  return rules_.selects_family_wise && gives("selected")
             ? discovered(row)
             : if_known(0, row["p_adjusted"] <= rules_.first_level);
}

std::optional<double> PlainScorer::of_sets(const Fit& fit, const std::string& measure) {
  std::map<double, std::vector<double>> nulls_by_set;
  double signals = 0;
  for (const Row& row : fit) {
    if (!row.candidate || row.forced) continue;
    signals += if_known(0, row["null_true"] == 0);
    if (!std::isnan(row["set"])) nulls_by_set[row["set"]].push_back(row["null_true"]);
  }
  std::vector<double> sizes;
  std::vector<double> wrong;
  double worth = 0;
  for (const auto& [set, nulls] : nulls_by_set) {
    sizes.push_back(static_cast<double>(nulls.size()));
    wrong.push_back(if_known(0, std::ranges::count(nulls, 1.0) == std::ssize(nulls)));
    worth += if_known(0, contains(nulls, 0.0)) / sizes.back();
  }
  if (measure == "set_size") return plain_mean(sizes).value;
  if (measure == "set_fwer") return if_known(0, contains(wrong, 1.0));
  if (measure == "set_fdr") return wrong.empty() ? 0 : plain_mean(wrong).value;
  if (measure == "set_power") return signals > 0 ? worth / signals : kMissing;
  return std::nullopt;
}

double PlainScorer::frequency(const Row& row) const {
  for (const std::string& field : rules_.selects_by) {
    if (!std::isnan(row[field])) return row[field];
  }
  return row.candidate ? 0 : kMissing;
}

double PlainScorer::area_under_curve(const Fit& fit) const {
  const auto field =
      std::ranges::find_if(rules_.ranks_by, [&](const auto& name) { return gives(name); });
  const auto belief = [&](const Row& row) {
    if (field == rules_.ranks_by.end() || std::isnan(row[*field])) return -kInfinity;
    if (*field == "rank" || field->starts_with("p_")) return -row[*field];
    return *field == "statistic" || *field == "estimate" ? std::abs(row[*field]) : row[*field];
  };
  std::vector<double> wins;
  for (const Row* signal : members(fit, "signals")) {
    for (const Row* null : members(fit, "noise")) {
      if (!signal->forced && !null->forced)
        wins.push_back(
            belief(*signal) == belief(*null) ? 0.5 : if_known(0, belief(*signal) > belief(*null)));
    }
  }
  return plain_mean(wins).value;
}

double PlainScorer::mean_error(const std::string& term) const {
  std::vector<double> errors;
  for (const Fit& fit : fits_) {
    for (const Row& row : fit) {
      if (row.term == term) errors.push_back(row["estimate"] - row["truth"]);
    }
  }
  return plain_mean(errors).value;
}

std::optional<double> PlainScorer::of_estimate(const Row& row, const std::string& measure) const {
  const auto covers = [&](double value) {
    const bool known = !std::isnan(row["lower"]) && !std::isnan(row["upper"]);
    return known ? if_known(value, row["lower"] <= value && value <= row["upper"]) : kMissing;
  };
  if (measure == "mean_estimate") return row["estimate"];
  if (measure == "bias") return row["estimate"] - row["truth"];
  if (measure == "mse") return std::pow(row["estimate"] - row["truth"], 2);
  if (measure == "mean_se") return row["se"];
  if (measure == "coverage") return covers(row["truth"]);
  if (measure == "bias_eliminated_coverage") return covers(row["truth"] + mean_error(row.term));
  if (measure == "interval_length") return row["upper"] - row["lower"];
  return std::nullopt;
}

std::optional<double> PlainScorer::of_row(const Row& row, const std::string& measure) const {
  const auto unless_forced = [&](double value) { return row.forced ? kMissing : value; };
  if (measure.starts_with("rejection@")) {
    const bool is_test = !row.forced && (row.candidate || row.term != "intercept");
    const double p_value = is_test ? or_one(row["p_value"]) : row["p_value"];
    return if_known(p_value, p_value <= std::stod(measure.substr(measure.find('@') + 1)));
  }
  if (measure.starts_with("flag@")) return if_known(0, contains(row.flags, measure.substr(5)));
  if (measure == "null_true") return row[measure];
  if (measure == "p_value") return or_one(row[measure]);
  if (measure == "no_p_value") return unless_forced(if_known(0, std::isnan(row["p_value"])));
  if (measure == "fdr_selection") return unless_forced(row.passes_bh);
  if (measure == "fwer_selection") return unless_forced(rejected(row));
  if (measure == "covered") return unless_forced(if_known(0, !std::isnan(row["set"])));
  if (measure == "discovered") return unless_forced(discovered(row));
  if (measure == "selection_frequency") return unless_forced(frequency(row));
  if (measure == "importance") return unless_forced(row["importance"]);
  return of_estimate(row, measure);
}

std::optional<double> PlainScorer::of_fit(const Fit& fit, const std::string& measure) const {
  std::map<std::string, double> sum;
  for (const Row& row : fit) {
    const double error = (std::isnan(row["estimate"]) ? 0 : row["estimate"]) - row["truth"];
    sum["sizes"] += row.candidate && !std::isnan(error) ? std::abs(error) : 0;
    sum["squares"] += row.candidate && !std::isnan(error) ? error * error : 0;
    if (!row.candidate || row.forced) continue;
    const double null = if_known(0, row["null_true"] == 1);
    const double signal = if_known(0, row["null_true"] == 0);
    sum["found"] += discovered(row);
    sum["false"] += discovered(row) * null;
    sum["signals"] += signal;
    sum["nulls"] += null;
    sum["missed"] += (1 - discovered(row)) * signal;
    sum["bh"] += row.passes_bh;
    sum["false bh"] += row.passes_bh * null;
    sum["frequency"] += frequency(row);
    sum["false rejections"] += rejected(row) * null;
  }
  if (measure == "model_size") return sum[gives("selected") ? "found" : "frequency"];
  if (measure == "false_selections") return sum["false"];
  if (measure == "fdr") return sum["found"] > 0 ? sum["false"] / sum["found"] : 0;
  if (measure == "fdr_bh") return sum["bh"] > 0 ? sum["false bh"] / sum["bh"] : 0;
  if (measure == "fwer") return if_known(0, sum["false rejections"] > 0);
  if (measure == "containment")
    return sum["signals"] > 0 ? if_known(0, sum["missed"] == 0) : kMissing;
  if (measure == "l1_error") return sum["sizes"];
  if (measure == "l2_error") return std::sqrt(sum["squares"]);
  if (measure == "mcc") {
    const double hits = sum["signals"] - sum["missed"];
    const double passed_over = sum["nulls"] - sum["false"];
    const double margins = (hits + sum["false"]) * (passed_over + sum["missed"]);
    if (sum["signals"] * sum["nulls"] == 0) return kMissing;
    return margins == 0 ? 0
                        : (hits * passed_over - sum["false"] * sum["missed"]) /
                              std::sqrt(margins * sum["signals"] * sum["nulls"]);
  }
  if (measure == "auc") return area_under_curve(fit);
  return of_sets(fit, measure);
}

std::optional<std::vector<double>> PlainScorer::values(const std::string& term,
                                                       const std::string& measure) const {
  const bool whole_fit = of_fit({}, measure).has_value();
  if (!whole_fit && !of_row({}, measure)) return std::nullopt;
  std::vector<double> found;
  for (const Fit& fit : fits_) {
    std::vector<double> own;
    if (whole_fit && !fit.empty()) own.push_back(of_fit(fit, measure).value_or(kMissing));
    for (const Row* row : whole_fit ? std::vector<const Row*>() : members(fit, term))
      own.push_back(of_row(*row, measure).value_or(kMissing));
    found.push_back(plain_mean(own).value);
  }
  return found;
}

std::optional<double> PlainScorer::of_spread(const std::string& term, const std::string& measure,
                                             const Fit* left_out) const {
  std::map<std::string, std::vector<const Row*>> by_name;
  for (const Fit& fit : fits_) {
    for (const Row* row : members(fit, term)) {
      if (&fit != left_out && !std::isnan((*row)["estimate"])) by_name[row->term].push_back(row);
    }
  }
  const std::set<std::string> known{"absolute_bias", "absolute_bias_floor", "empirical_se", "rmse",
                                    "relative_se_error"};
  if (!known.contains(measure)) return std::nullopt;
  std::vector<double> by_term;
  for (const auto& entry : by_name) {
    std::vector<double> errors;
    std::vector<double> squares;
    std::vector<double> variances;
    for (const Row* row : entry.second) {
      errors.push_back((*row)["estimate"] - (*row)["truth"]);
      squares.push_back(std::pow(errors.back(), 2));
      variances.push_back(std::pow((*row)["se"], 2));
    }
    const PlainScore bias = plain_mean(errors);
    const double sd = bias.mcse * std::sqrt(static_cast<double>(bias.replicates));
    const std::map<std::string, double> all{
        {"absolute_bias", std::abs(bias.value)},
        {"absolute_bias_floor", bias.mcse * std::sqrt(2 / std::numbers::pi)},
        {"empirical_se", sd},
        {"rmse", std::sqrt(plain_mean(squares).value)},
        {"relative_se_error", 100 * (std::sqrt(plain_mean(variances).value) / sd - 1)}};
    by_term.push_back(all.at(measure));
  }
  return plain_mean(by_term).value;
}

std::optional<PlainScore> PlainScorer::score(const std::string& term,
                                             const std::string& measure) const {
  const auto rate = [](double value, Index count) {
    return PlainScore{value, std::sqrt(value * (1 - value) / static_cast<double>(count)), count};
  };
  if (measure == "failure_rate") return rate(failure_rate(), std::ssize(fits_));
  if (const std::optional<std::vector<double>> each = values(term, measure)) {
    const PlainScore mean = plain_mean(*each);
    const std::set<std::string> counted{"rejection",      "coverage",   "bias_eliminated_coverage",
                                        "flag",           "no_p_value", "fdr_selection",
                                        "fwer_selection", "covered"};
    const bool binomial =
        measure == "fwer" || measure == "set_fwer" || measure == "containment" ||
        (!is_group(term) && counted.contains(measure.substr(0, measure.find('@'))));
    return binomial ? rate(mean.value, mean.replicates) : mean;
  }
  const std::optional<double> value = of_spread(term, measure, nullptr);
  if (!value) return std::nullopt;
  std::vector<double> jackknife;
  for (const Fit& fit : fits_) {
    const auto estimated = [](const Row* row) { return !std::isnan((*row)["estimate"]); };
    if (std::ranges::any_of(members(fit, term), estimated))
      jackknife.push_back(of_spread(term, measure, &fit).value_or(kMissing));
  }
  const auto others = static_cast<double>(jackknife.size()) - 1;
  return PlainScore{*value,
                    measure == "empirical_se" && !is_group(term)
                        ? *value / std::sqrt(2 * others)
                        : others * plain_mean(jackknife).mcse,
                    std::ssize(jackknife)};
}

}  // namespace hdsim
