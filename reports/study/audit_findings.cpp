#include "reports/study/audit_findings.h"

#include <algorithm>
#include <cmath>

#include <boost/math/special_functions/beta.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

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
};

std::string percent(double share) {
  return fmt::format("{:.{}f}%", 100 * share, share > 0 && share < 0.0095 ? 1 : 0);
}

/// One method's results over the cells.
class MethodRecord {
 public:
  MethodRecord(const Summary& summary, const std::string& label) : summary_(&summary) {
    const Wording words(summary);
    for (std::size_t c = 0; c < summary.cells.size(); ++c) {
      for (std::size_t s = 0; s < summary.cells[c].series.size(); ++s) {
        const SeriesSummary& series = summary.cells[c].series[s];
        if (series.label != label) continue;
        cells_.emplace_back(uncapitalised(words.cell(summary.outline.cells[c])), &series);
        finished_ += series.finished;
        failed_ += series.failed;
        const Value* adjustment =
            summary.outline.cells[c].series[s].definition.find("method")->find("adjustment");
        promises_fdr_ = adjustment != nullptr && adjustment->plain() == "bh";
      }
    }
  }

  [[nodiscard]] AuditedMethod audit(const std::string& label) const {
    AuditedMethod method{.label = label};
    if (finished_ == failed_) {
      method.words = label + (finished_ == 0 ? " has not run." : " failed on every data set.");
      return method;
    }
    method.words = label + " " + judge_errors(method.standing);
    method.words += coverage_words() + found_words(method.standing, method.power);
    if (failed_ > 0) method.words += fmt::format(" {} of its {} fits failed.", failed_, finished_);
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

  std::string judge_errors(AuditStanding& standing) const {
    const Found errors = find("all", promises_fdr_ ? "fdr" : "fwer");
    if (errors.empty()) return "gave no error rate over all columns, so it is not judged.";
    const StudySettings& settings = summary_->outline.settings;
    const double level = promises_fdr_ ? settings.report.fdr_level : settings.levels[0];
    // No count of replicates can prove a rate to be at most the level, so twice it is ruled out.
    standing = errors.size() == cells_.size() ? AuditStanding::held : AuditStanding::undecided;
    for (const auto& entry : errors) {
      const auto [low, high] = exact_interval(entry.second->value, entry.second->replicates);
      if (high > 2 * level) standing = std::max(standing, AuditStanding::undecided);
      if (low > level) standing = AuditStanding::broke;
    }
    const auto& [cell, worst] = *std::ranges::max_element(errors, {}, value_of);
    const auto [low, high] = exact_interval(worst->value, worst->replicates);
    return fmt::format(
        "{}. At worst ({}) {} {} {} {} data sets (95% interval {} to {}), against the {} promised.",
        standing == AuditStanding::held    ? "held its level"
        : standing == AuditStanding::broke ? "broke its level"
                                           : "may or may not hold its level",
        cell, promises_fdr_ ? "its false discovery rate was" : "it made a false discovery in",
        percent(worst->value), promises_fdr_ ? "over" : "of", worst->replicates, percent(low),
        percent(high), percent(level));
  }

  [[nodiscard]] std::string coverage_words() const {
    std::vector<std::string> parts;
    for (const auto& [term, noun] : {std::pair{"signals", "signals"}, {"noise", "other columns"}}) {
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

  std::string found_words(AuditStanding standing, MeanAndError& power) const {
    const Found found = find("signals", standing == AuditStanding::unjudged ? "selection_frequency"
                                        : promises_fdr_                     ? "fdr_selection"
                                                                            : "fwer_selection");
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

  const Summary* summary_;
  std::vector<std::pair<std::string, const SeriesSummary*>> cells_;
  Index finished_ = 0;
  Index failed_ = 0;
  bool promises_fdr_ = false;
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
    if (method > best && method->standing == AuditStanding::held &&
        power(*best) - power(*method) <= 2 * std::hypot(best->power.mcse, method->power.mcse))
      close.push_back(method->label);
  }
  const std::string more =
      fmt::format("More replicates are needed to judge {}.", fmt::join(open, " and "));
  if (best == methods.end()) {
    if (!open.empty()) return "No method has yet been shown to hold its level. " + more;
    return std::ranges::count(methods, AuditStanding::broke, &AuditedMethod::standing) > 0
               ? "No method held its level on these predictors."
               : "None of these methods could be judged.";
  }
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
  return {events > 0 ? boost::math::ibeta_inv(events, others + 1, 0.025) : 0,
          others > 0 ? boost::math::ibeta_inv(events + 1, others, 0.975) : 1};
}

std::vector<std::string> audit_findings(const Summary& summary) {
  std::vector<AuditedMethod> methods;
  std::vector<std::string> findings;
  for (const std::string& label : method_labels(summary.outline)) {
    methods.push_back(MethodRecord(summary, label).audit(Wording(summary).method(label)));
    findings.push_back(methods.back().words);
  }
  findings.push_back(recommendation(std::move(methods)));
  return findings;
}

}  // namespace hdsim
