#include "reports/study/findings.h"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/measures/measure_traits.h"
#include "methods/core/distributions.h"
#include "reports/study/gaps.h"
#include "reports/study/uncertainty.h"
#include "reports/study/wording.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// With fewer, a Monte Carlo error is itself too uncertain to judge a lead by.
constexpr Index kLeastReplicates = 10;

struct CellValue {
  std::size_t cell = 0;
  const Measured* measured = nullptr;
  double nominal = kMissing;
};

class FindingWriter {
 public:
  explicit FindingWriter(const Summary& summary) : summary_(&summary), words_(summary) {}

  // Empty if no method breaks this measure's nominal value.
  std::string breaches(const Headline& headline) {
    constexpr std::size_t kMostNamed = 3;
    std::vector<std::pair<double, std::string>> found;
    for (const std::string& label : method_labels(summary_->outline)) {
      std::vector<CellValue> values = values_of(label, headline);
      std::erase_if(values, [](const CellValue& value) { return std::isnan(value.nominal); });
      if (values.empty()) continue;
      judged_ = joined_words(judged_, uncapitalised(words_.headline(headline)));
      const std::size_t count = values.size();
      // Among many settings some intervals miss by chance, so one must miss after allowing for
      // that.
      const double strict = upper_quantile(0.025 / static_cast<double>(count));
      if (!std::ranges::any_of(values, [&](const CellValue& value) {
            return breaks_nominal(*value.measured, value.nominal, strict);
          }))
        continue;
      std::erase_if(values, [](const CellValue& value) {
        return !breaks_nominal(*value.measured, value.nominal);
      });
      const auto excess = [](const CellValue& value) {
        return std::abs(value.measured->value - value.nominal);
      };
      const CellValue& worst = *std::ranges::max_element(values, {}, excess);
      if (headline.measure != "coverage") liberal_.insert(label);
      found.emplace_back(
          excess(worst),
          fmt::format("{}{}, {} {} against {}{}", words_.method(label),
                      count > 1 ? fmt::format(" in {} of {} settings", values.size(), count) : "",
                      values.size() > 1 ? "at worst" : "with", measured_words(*worst.measured),
                      worst.nominal, place(worst.cell)));
    }
    if (found.empty()) return "";
    std::ranges::stable_sort(found, std::greater(), &std::pair<double, std::string>::first);
    std::vector<std::string> parts;
    for (std::size_t k = 0; k < std::min(found.size(), kMostNamed); ++k)
      parts.push_back(found[k].second);
    if (found.size() > kMostNamed)
      parts.push_back(fmt::format("and {} more", found.size() - kMostNamed));
    return fmt::format("{} is too {} for {}.", words_.headline(headline),
                       headline.measure == "coverage" ? "low" : "high",
                       fmt::join(parts, "; and for "));
  }

  [[nodiscard]] std::string all_held() const {
    return judged_.empty()
               ? ""
               : fmt::format("No method clearly breaks the nominal {}.", listed(judged_, "or"));
  }

  // Empty if the measure has no better direction, or is an error rate.
  [[nodiscard]] std::string lead(const Headline& headline) const {
    const MeasureTraits traits = measure_traits(headline.measure);
    if ((traits.better != Better::higher && traits.better != Better::lower) || traits.occasional ||
        headline.measure == "false_selections" || headline.measure == "absolute_bias" ||
        headline.measure == "empirical_se" || (traits.better == Better::lower && traits.rate) ||
        (traits.rate && headline.term == "noise"))
      return "";
    std::vector<std::string> labels;
    std::vector<std::vector<CellValue>> values;
    for (const std::string& label : method_labels(summary_->outline)) {
      std::vector<CellValue> own = values_of(label, headline);
      // Where the null hypothesis holds, a rejection is no merit.
      std::erase_if(own, [](const CellValue& value) { return !std::isnan(value.nominal); });
      if (own.empty()) continue;
      labels.push_back(label);
      values.push_back(std::move(own));
    }
    if (labels.size() < 2) return labels.empty() ? "" : alone(labels[0], headline, values[0]);
    std::vector<std::size_t> cells;
    for (const CellValue& value : values[0]) {
      if (std::ranges::all_of(values, [&](const auto& own) {
            return std::ranges::count(own, value.cell, &CellValue::cell) > 0;
          }))
        cells.push_back(value.cell);
    }
    const double sign = traits.better == Better::higher ? 1 : -1;
    std::vector<double> totals(labels.size());
    for (std::size_t m = 0; m < labels.size(); ++m) {
      for (const CellValue& value : values[m])
        totals[m] += contains(cells, value.cell) ? sign * value.measured->value : 0;
    }
    std::vector<std::string> ranked;
    for (const Index m : descending_order(totals)) ranked.push_back(labels[m]);
    return compared(ranked, headline, cells, sign);
  }

 private:
  static std::vector<std::string> joined_words(std::vector<std::string> words,
                                               const std::string& word) {
    if (!contains(words, word)) words.push_back(word);
    return words;
  }

  [[nodiscard]] std::vector<CellValue> values_of(const std::string& label,
                                                 const Headline& headline) const {
    std::vector<CellValue> values;
    for (std::size_t c = 0; c < summary_->cells.size(); ++c) {
      for (std::size_t s = 0; s < summary_->cells[c].series.size(); ++s) {
        const SeriesSummary& series = summary_->cells[c].series[s];
        const Measured* measured =
            series.label == label ? series.find(headline.term, headline.measure) : nullptr;
        if (measured == nullptr || std::isnan(measured->value)) continue;
        values.push_back({c, measured,
                          nominal_value(summary_->outline.settings,
                                        summary_->outline.cells[c].series[s], series, *measured)});
      }
    }
    return values;
  }

  [[nodiscard]] std::string place(std::size_t cell) const {
    return summary_->cells.size() > 1 ? " (" + words_.cell(summary_->outline.cells[cell]) + ")"
                                      : "";
  }

  [[nodiscard]] std::string alone(const std::string& label, const Headline& headline,
                                  const std::vector<CellValue>& values) const {
    const auto [least, most] = std::ranges::minmax(
        values, {}, [](const CellValue& value) { return value.measured->value; });
    const std::string opening =
        fmt::format("For {}, {}", words_.method(label), uncapitalised(words_.headline(headline)));
    const auto number = [&](const CellValue& value) { return measured_cell(*value.measured).text; };
    if (number(least) == number(most))
      return fmt::format("{} is {}{}.", opening, measured_words(*least.measured),
                         values.size() > 1 ? " throughout" : "");
    return fmt::format("{} runs from {}{} to {}{}.", opening, number(least), place(least.cell),
                       number(most), place(most.cell));
  }

  [[nodiscard]] MeanGap gap_between(const std::string& first, const std::string& second,
                                    const Headline& headline, const std::vector<std::size_t>& cells,
                                    double sign) const {
    std::vector<MeanAndError> gaps;
    for (const std::size_t c : cells) {
      const MeanAndError gap = gap_in(summary_->cells[c], first, second, headline);
      if (gap.count > 0) gaps.push_back({sign * gap.mean, gap.mcse, gap.count});
    }
    return mean_gap(gaps, cells_share_data(summary_->outline));
  }

  [[nodiscard]] std::string compared(const std::vector<std::string>& ranked,
                                     const Headline& headline,
                                     const std::vector<std::size_t>& cells, double sign) const {
    const MeanGap gap = gap_between(ranked[0], ranked[1], headline, cells, sign);
    const std::string measure = uncapitalised(words_.headline(headline));
    if (std::isnan(gap.mean)) return "";
    if (gap.replicates < kLeastReplicates)
      return fmt::format(
          "Too few replicates gave a value, in some setting, to say which method leads in {}.",
          measure);
    std::vector<std::string> level{words_.method(ranked[0])};
    for (std::size_t k = 1; k < ranked.size(); ++k) {
      const MeanGap own = gap_between(ranked[0], ranked[k], headline, cells, sign);
      if (own.mean <= own.reach) level.push_back(words_.method(ranked[k]));
    }
    // A lead's interval must not seem to reach zero.
    const int decimals = std::max(decimals_for(gap.mcse),
                                  level.size() == 1 ? decimals_for(gap.mean - gap.reach) : 0);
    const std::string size = fmt::format(
        "{} (95% interval {} to {}){}", with_decimals(gap.mean, decimals),
        with_decimals(gap.mean - gap.reach, decimals),
        with_decimals(
            std::min(gap.mean + gap.reach, measure_traits(headline.measure).rate ? 1 : kInfinity),
            decimals),
        cells.size() > 1 ? fmt::format(", on average over {} settings", cells.size()) : "");
    if (level.size() > 1) {
      return fmt::format(
          "No method leads in {}: {} are within Monte Carlo error of one another. The gap between "
          "{} and {} is {}.",
          measure, listed(level), level[0], words_.method(ranked[1]), size);
    }
    std::string sentence =
        fmt::format("{} leads in {}. It is ahead of {}{} by {}", level[0], measure,
                    words_.method(ranked[1]), ranked.size() > 2 ? ", which comes next," : "", size);
    if (cells.size() > 1)
      sentence += fmt::format(": clearly so in {} of them, and clearly behind in {}", gap.higher,
                              gap.lower);
    const bool bought = measure_traits(headline.measure).rate && liberal_.contains(ranked[0]);
    return sentence + (bought ? ". But it also makes more errors than it promises." : ".");
  }

  const Summary* summary_;
  Wording words_;
  /// The measures that had a nominal value, and the methods that erred too often.
  std::vector<std::string> judged_;
  std::set<std::string> liberal_;
};

}  // namespace

std::vector<std::string> study_findings(const Summary& summary,
                                        const std::vector<Headline>& shown) {
  constexpr std::size_t kMostLeads = 2;
  constexpr std::size_t kMostBreaches = 4;
  FindingWriter writer(summary);
  // The nulls' coverage only repeats their size.
  const bool has_size = std::ranges::any_of(shown, [](const Headline& headline) {
    return headline.term == "noise" && measure_traits(headline.measure).key == "rejection";
  });
  std::vector<std::string> breaches;
  for (const Headline& headline : shown) {
    if (headline.term == "noise" && headline.measure == "coverage" && has_size) continue;
    if (std::string sentence = writer.breaches(headline); !sentence.empty())
      breaches.push_back(std::move(sentence));
  }
  if (breaches.size() > kMostBreaches) {
    const std::size_t more = breaches.size() - kMostBreaches;
    breaches.resize(kMostBreaches);
    breaches.push_back(fmt::format("The tables mark the misses in {} more.",
                                   more == 1 ? "one measure" : fmt::format("{} measures", more)));
  }
  if (breaches.empty()) breaches.push_back(writer.all_held());
  std::vector<Headline> candidates = key_headlines(summary, shown);
  candidates.insert(candidates.end(), shown.begin(), shown.end());
  std::vector<std::string> findings;
  for (const Headline& headline : candidates) {
    if (findings.size() == kMostLeads) break;
    const std::string sentence = writer.lead(headline);
    if (!sentence.empty() && !contains(findings, sentence)) findings.push_back(sentence);
  }
  findings.insert(findings.end(), breaches.begin(), breaches.end());
  std::erase(findings, "");
  return findings;
}

}  // namespace hdsim
