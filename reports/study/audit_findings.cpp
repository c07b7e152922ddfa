#include "reports/study/audit_findings.h"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/measures/groups.h"
#include "methods/core/distributions.h"
#include "reports/study/distinct_series.h"
#include "reports/study/uncertainty.h"
#include "reports/study/wording.h"

namespace hdsim {
namespace {

enum class AuditStanding { held, undecided, broke, unjudged };

struct AuditedMethod {
  std::string label{};
  AuditStanding standing = AuditStanding::unjudged;
  /// The share of signals found, averaged over the cells that have any.
  MeanAndError power{};
  std::string words{};
  /// The error rate that it was judged by, such as "a false discovery rate of 10%".
  std::string promise{};
};

std::string percent(double share) {
  return fmt::format("{:.{}f}%", 100 * share, share > 0 && share < 0.0095 ? 1 : 0);
}

// The counts may vary more than Poisson ones do, or all be zero, so the wider interval serves.
std::pair<double, double> count_interval(const Measured& mean) {
  const auto replicates = static_cast<double>(mean.replicates);
  const double total = mean.value * replicates;
  const Interval normal = interval_of(mean);
  const double low = total > 0 ? gamma_quantile(0.025, total) / replicates : 0;
  return {std::max(0.0, std::fmin(low, normal.low)),
          std::fmax(gamma_quantile(0.975, total + 1) / replicates, normal.high)};
}

/// An error rate that an audit can judge, and the power that goes with it.
struct AuditedRate {
  const char* error;
  const char* power;
  /// The words take the value and the number of data sets, and then the level.
  const char* outcome;
  const char* promise;
  bool counts = false;

  [[nodiscard]] std::string number(double value) const {
    return counts ? with_decimals(value, 2) : percent(value);
  }
  [[nodiscard]] std::pair<double, double> interval(const Measured& measured) const {
    return counts ? count_interval(measured) : exact_interval(measured.value, measured.replicates);
  }
};

constexpr AuditedRate kFamilyWise{"fwer", "fwer_selection",
                                  "it made a false discovery in {} of {} data sets",
                                  "a family-wise error rate of {}"};
constexpr AuditedRate kFalseDiscoveries{"fdr", "discovered",
                                        "its false discovery rate was {} over {} data sets",
                                        "a false discovery rate of {}"};
constexpr AuditedRate kFalseSelections{"false_selections", "discovered",
                                       "it made {} false selections on average over {} data sets",
                                       "{} false selections", true};

constexpr AuditedRate kSetsFamilyWise{"set_fwer", "covered",
                                      "it reported a set with no signal in {} of {} data sets",
                                      "sets with a family-wise error rate of {}"};
constexpr AuditedRate kFalseSets{"set_fdr", "covered",
                                 "the share of its sets with no signal was {} over {} data sets",
                                 "sets with a false discovery rate of {}"};

const AuditedRate& rate_promised_by(const MethodTraits& traits, bool of_sets) {
  if (traits.promise.measure == kFamilyWise.error) return of_sets ? kSetsFamilyWise : kFamilyWise;
  if (of_sets) return kFalseSets;
  if (traits.promise.measure == kFalseSelections.error) return kFalseSelections;
  return !traits.promise.measure.empty() || traits.adjusts_for_fdr() ? kFalseDiscoveries
                                                                     : kFamilyWise;
}

/// One method's results over the cells.
class MethodRecord {
 public:
  MethodRecord(const Summary& summary, const Wording& words, const std::string& label, bool of_sets)
      : name_(words.method(label) + (of_sets ? ", with sets," : "")),
        of_sets_(of_sets),
        fits_(count_fits(summary, label)) {
    for (const PlacedSeries& placed : distinct_series(summary, label)) {
      cells_.emplace_back(uncapitalised(words.cell_for({label}, placed.cell)), placed.summary);
      rate_ = &rate_promised_by(placed.series->traits, of_sets);
    }
  }

  [[nodiscard]] bool has(const std::string& measure) const { return !find(kAll, measure).empty(); }

  [[nodiscard]] AuditedMethod audit() const {
    AuditedMethod method{.label = name_.substr(0, name_.size() - (of_sets_ ? 1 : 0))};
    if (fits_.finished == fits_.failed) {
      method.words = name_ + (fits_.finished == 0 ? " has not run." : " failed on every data set.");
      return method;
    }
    const bool untested = std::ranges::all_of(cells_, [&](const auto& cell) {
      return cell.second->failed == cell.second->finished ||
             (!of_sets_ && cell.second->tested_nothing() &&
              cell.second->find(kAll, "discovered") == nullptr);
    });
    method.words =
        name_ + " " +
        (untested ? "is not judged. None of the columns could be tested." : judge_errors(method));
    if (!untested) method.words += (of_sets_ ? "" : coverage_words()) + found_words(method);
    if (fits_.failed > 0)
      method.words += fmt::format(" {} of its {} fits failed.", fits_.failed, fits_.finished);
    return method;
  }

 private:
  using Found = std::vector<std::pair<std::string, const Measured*>>;

  [[nodiscard]] Found find(const std::string& term, const std::string& measure) const {
    Found found;
    for (const auto& [name, series] : cells_) {
      const Measured* measured = series->find(term, measure);
      if (measured != nullptr && measured->replicates > 0) found.emplace_back(name, measured);
    }
    return found;
  }

  static double value_of(const Found::value_type& entry) { return entry.second->value; }

  std::string judge_errors(AuditedMethod& method) const {
    Found errors = find(kAll, rate_->error);
    std::erase_if(errors, [](const auto& entry) { return std::isnan(entry.second->nominal); });
    if (errors.empty()) return "promises no error rate over all columns, so it is not judged.";
    for (const auto& [name, series] : cells_) {
      if (series->failed_often())
        return fmt::format(
            "is not judged, because over 5% of its fits failed ({}), and the rest may be the "
            "easier ones.",
            name);
    }
    // No count of replicates can prove a rate to be at most the level, so twice it is ruled out.
    AuditStanding& standing = method.standing;
    standing = errors.size() == cells_.size() ? AuditStanding::held : AuditStanding::undecided;
    for (const auto& [name, error] : errors) {
      const auto [low, high] = rate_->interval(*error);
      if (high > 2 * error->nominal) standing = std::max(standing, AuditStanding::undecided);
      if (low > error->nominal) standing = AuditStanding::broke;
    }
    const auto& [cell, worst] = *std::ranges::max_element(
        errors, {}, [](const auto& entry) { return entry.second->value / entry.second->nominal; });
    const auto [low, high] = rate_->interval(*worst);
    method.promise = fmt::format(fmt::runtime(rate_->promise), rate_->number(worst->nominal));
    return fmt::format(
        "{}. At worst ({}) {} (95% interval {} to {}), against the {} promised.",
        standing == AuditStanding::held    ? "held its level"
        : standing == AuditStanding::broke ? "broke its level"
                                           : "may or may not hold its level",
        cell,
        fmt::format(fmt::runtime(rate_->outcome), rate_->number(worst->value), worst->replicates),
        rate_->number(low), rate_->number(high), rate_->number(worst->nominal));
  }

  [[nodiscard]] std::string coverage_words() const {
    std::vector<std::string> parts;
    for (const auto& [term, noun] : {std::pair{kSignals, "signals"}, {kNoise, "other columns"}}) {
      const Found coverage = find(term, "coverage");
      if (coverage.empty()) continue;
      parts.push_back(
          fmt::format("{} of the {}",
                      percent(value_of(*std::ranges::min_element(coverage, {}, value_of))), noun));
    }
    return parts.empty()
               ? " It gives no intervals."
               : fmt::format(" Its intervals covered at worst {}.", fmt::join(parts, " and "));
  }

  std::string found_words(AuditedMethod& method) const {
    MeanAndError& power = method.power;
    Found found = find(kSignals, rate_->power);
    if (found.empty()) found = find(kSignals, "discovered");
    if (found.empty()) return "";
    const auto count = static_cast<double>(found.size());
    std::vector<std::string> parts;
    power = {0, 0, std::ssize(found)};
    for (const auto& [cell, measured] : found) {
      parts.push_back(fmt::format("{} of the signals ({})", percent(measured->value), cell));
      power.mean += measured->value / count;
      power.mcse = std::hypot(power.mcse, measured->mcse / count);
    }
    return fmt::format(" It found {}.", fmt::join(parts, ", and "));
  }

  std::string name_;
  bool of_sets_;
  FitCounts fits_;
  std::vector<std::pair<std::string, const SeriesSummary*>> cells_;
  const AuditedRate* rate_ = &kFamilyWise;
};

std::string recommendation(std::vector<AuditedMethod> methods) {
  const auto power = [](const AuditedMethod& method) {
    return method.power.count > 0 ? method.power.mean : 0;
  };
  std::ranges::stable_sort(methods, std::greater(), power);
  const auto best = std::ranges::find(methods, AuditStanding::held, &AuditedMethod::standing);
  std::vector<std::string> open;
  std::vector<std::string> close;
  for (auto method = methods.begin(); method != methods.end(); ++method) {
    if (method < best && method->standing == AuditStanding::undecided)
      open.push_back(method->label);
    if (method > best && method->standing == AuditStanding::held && power(*method) > 0 &&
        power(*best) - power(*method) <= 2 * std::hypot(best->power.mcse, method->power.mcse))
      close.push_back(method->label);
  }
  const std::string more =
      fmt::format("More replicates are needed to judge {}.", fmt::join(open, " and "));
  if (best == methods.end()) {
    if (!open.empty()) return "No method has yet been shown to hold its level. " + more;
    return "No method held its level on these predictors.";
  }
  if (power(*best) == 0)
    return "No method that held its level found any signal." + (open.empty() ? "" : " " + more);
  std::string words =
      fmt::format("The most powerful method that held its level is {}", best->label);
  if (!close.empty())
    words +=
        fmt::format(", though {} is within Monte Carlo error of it", fmt::join(close, " and "));
  return words + "." + (open.empty() ? "" : " " + more);
}

}  // namespace

std::pair<double, double> exact_interval(double rate, Index count) {
  const double events = rate * static_cast<double>(count);
  const double others = static_cast<double>(count) - events;
  return {events > 0 ? beta_quantile(0.025, events, others + 1) : 0,
          others > 0 ? beta_quantile(0.975, events + 1, others) : 1};
}

std::vector<std::string> audit_findings(const Summary& summary) {
  const Wording words(summary);
  std::vector<std::string> findings;
  // Power is compared only among methods that make the same promise.
  std::map<std::string, std::vector<AuditedMethod>> by_promise;
  for (const std::string& label : method_labels(summary.outline)) {
    for (const bool of_sets : {false, true}) {
      const MethodRecord record(summary, words, label, of_sets);
      const bool only_sets = record.has("set_fdr") && !record.has("fdr");
      if (of_sets ? !record.has("set_fdr") : only_sets) continue;
      const AuditedMethod method = record.audit();
      findings.push_back(method.words);
      if (method.standing != AuditStanding::unjudged) by_promise[method.promise].push_back(method);
    }
  }
  if (by_promise.empty()) findings.emplace_back("None of these methods could be judged.");
  for (const auto& [promise, methods] : by_promise) {
    const std::string advice = recommendation(methods);
    findings.push_back(by_promise.size() == 1
                           ? advice
                           : fmt::format("For {}: {}", promise, uncapitalised(advice)));
  }
  return findings;
}

}  // namespace hdsim
