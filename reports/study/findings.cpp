#include "reports/study/findings.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/measures/measure_entry.h"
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
  PlacedSeries place{};
  const Measured* measured = nullptr;
};

/// A measure, and what the methods that are compared in it have in common.
struct Race {
  Headline headline{};
  std::string basis{};
};

class FindingWriter {
 public:
  explicit FindingWriter(const Summary& summary) : summary_(&summary), words_(summary) {}

  // Empty if no method breaks this measure's nominal value.
  std::string breaches(const Headline& headline) {
    constexpr std::size_t kMostNamed = 3;
    const Measure measure = measure_named(headline.measure, summary_->outline.settings);
    const bool too_low = measure->miss == Miss::below_harms ||
                         (measure->key.empty() && measure->better == Better::higher);
    std::vector<std::pair<double, std::string>> found;
    for (const std::string& label : method_labels(summary_->outline)) {
      std::vector<CellValue> values = values_of(label, headline);
      std::erase_if(values,
                    [](const CellValue& value) { return std::isnan(value.measured->nominal); });
      if (values.empty()) continue;
      judged_ = joined_words(judged_, uncapitalised(words_.headline(headline)));
      const std::size_t count = values.size();
      // Among many settings some intervals miss by chance, so one must miss after allowing for
      // that.
      const double strict = upper_quantile(0.025 / static_cast<double>(count));
      if (!std::ranges::any_of(values, [&](const CellValue& value) {
            return breaks_nominal(*value.measured, strict);
          }))
        continue;
      std::erase_if(values,
                    [](const CellValue& value) { return !breaks_nominal(*value.measured); });
      const auto excess = [](const CellValue& value) {
        return std::abs(value.measured->value - value.measured->nominal);
      };
      const CellValue& worst = *std::ranges::max_element(values, {}, excess);
      if (!too_low) liberal_.insert(label);
      found.emplace_back(
          excess(worst),
          fmt::format("{}{}, {} {} against {}{}", words_.method(label),
                      count > 1 ? fmt::format(" in {} of {} settings", values.size(), count) : "",
                      values.size() > 1 ? "at worst" : "with", measured_words(*worst.measured),
                      worst.measured->nominal, place(worst)));
    }
    if (found.empty()) return "";
    std::ranges::stable_sort(found, std::greater(), &std::pair<double, std::string>::first);
    std::vector<std::string> parts;
    for (std::size_t k = 0; k < std::min(found.size(), kMostNamed); ++k)
      parts.push_back(found[k].second);
    if (found.size() > kMostNamed)
      parts.push_back(fmt::format("and {} more", found.size() - kMostNamed));
    return fmt::format("{} is too {} for {}.", words_.headline(headline), too_low ? "low" : "high",
                       fmt::join(parts, "; and for "));
  }

  [[nodiscard]] std::string all_held() const {
    return judged_.empty()
               ? ""
               : fmt::format("No method clearly breaks the nominal {}.", listed(judged_, "or"));
  }

  // There is a sentence for each set of methods whose values are of one kind, such as power at the
  // same false discovery rate.
  [[nodiscard]] std::vector<std::string> leads(const Headline& headline) const {
    const Measure measure = measure_named(headline.measure, summary_->outline.settings);
    if (measure->better == Better::neither || (measure->rate && headline.term == kNoise)) return {};
    std::map<std::string, std::vector<std::string>> labels_by_basis;
    std::vector<std::vector<CellValue>> entrants;
    for (const std::string& label : method_labels(summary_->outline)) {
      std::vector<CellValue> own = values_of(label, headline);
      // Where the null hypothesis holds, a rejection is no merit.
      std::erase_if(own,
                    [](const CellValue& value) { return !std::isnan(value.measured->nominal); });
      for (const CellValue& value : own) {
        std::vector<std::string>& labels = labels_by_basis[value.measured->basis];
        labels = joined_words(std::move(labels), label);
      }
      if (!own.empty()) entrants.push_back(std::move(own));
    }
    if (entrants.size() == 1) return {alone(headline, entrants[0])};
    std::vector<std::string> sentences;
    for (const auto& [basis, labels] : labels_by_basis) {
      if (labels.size() > 1) sentences.push_back(compared(labels, {headline, basis}));
    }
    std::erase(sentences, "");
    return sentences;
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
    for (const PlacedSeries& place : distinct_series(*summary_, label)) {
      const Measured* measured = place.summary->find(headline.term, headline.measure);
      if (measured != nullptr && !std::isnan(measured->value)) values.push_back({place, measured});
    }
    return values;
  }

  [[nodiscard]] std::string place(const CellValue& value) const {
    const std::string& label = value.place.series->label;
    return distinct_cells(*summary_, {label}).size() > 1
               ? " (" + words_.cell_for({label}, value.place.cell) + ")"
               : "";
  }

  [[nodiscard]] std::string alone(const Headline& headline,
                                  const std::vector<CellValue>& values) const {
    const std::string& label = values[0].place.series->label;
    const auto [least, most] = std::ranges::minmax(
        values, {}, [](const CellValue& value) { return value.measured->value; });
    const std::string opening =
        fmt::format("For {}, {}", words_.method(label), uncapitalised(words_.headline(headline)));
    const auto number = [&](const CellValue& value) { return measured_cell(*value.measured).text; };
    if (number(least) == number(most))
      return fmt::format("{} is {}{}.", opening, measured_words(*least.measured),
                         values.size() > 1 ? " throughout" : "");
    return fmt::format("{} runs from {}{} to {}{}.", opening, number(least), place(least),
                       number(most), place(most));
  }

  // A gap is above zero where the first method is the better.
  [[nodiscard]] std::vector<CellGap> gaps_between(const std::string& first,
                                                  const std::string& second,
                                                  const Race& race) const {
    std::vector<CellGap> gaps = MethodPair(*summary_, first, second).gaps(race.headline);
    std::erase_if(gaps, [&](const CellGap& cell) {
      return cell.own->basis != race.basis || !std::isnan(cell.own->nominal);
    });
    if (measure_named(race.headline.measure, summary_->outline.settings)->better == Better::lower) {
      for (CellGap& cell : gaps) cell.gap.mean = -cell.gap.mean;
    }
    return gaps;
  }

  // Each pair is compared in all the cells that it shares, so the methods go by how many others
  // they are ahead of. A method that shares no cell with the first of them is left out.
  [[nodiscard]] std::vector<std::string> in_order(const std::vector<std::string>& labels,
                                                  const Race& race) const {
    std::vector<double> wins(labels.size(), kMissing);
    for (std::size_t a = 0; a < labels.size(); ++a) {
      for (std::size_t b = a + 1; b < labels.size(); ++b) {
        const double gap = mean_gap(gaps_between(labels[a], labels[b], race)).mean;
        if (std::isnan(gap)) continue;
        wins[a] = std::fmax(wins[a], 0) + (gap >= 0 ? 1 : 0);
        wins[b] = std::fmax(wins[b], 0) + (gap >= 0 ? 0 : 1);
      }
    }
    std::vector<std::string> ranked;
    for (const Index m : descending_order(wins)) {
      if (ranked.empty() || !gaps_between(ranked[0], labels[m], race).empty())
        ranked.push_back(labels[m]);
    }
    return ranked;
  }

  [[nodiscard]] std::string proviso(const std::vector<CellGap>& lead,
                                    const Headline& headline) const {
    if (measure_named(headline.measure)->rate && liberal_.contains(lead[0].first.series->label))
      return " But it also makes more errors than it promises.";
    const bool failing = std::ranges::any_of(
        lead, [](const CellGap& cell) { return cell.first.summary->failed_often(); });
    return failing ? " But many of its fits failed, and the rest may be the easier ones." : "";
  }

  [[nodiscard]] std::string compared(const std::vector<std::string>& labels,
                                     const Race& race) const {
    const Headline& headline = race.headline;
    const std::vector<std::string> ranked = in_order(labels, race);
    if (ranked.size() < 2) return "";
    const std::vector<CellGap> cells = gaps_between(ranked[0], ranked[1], race);
    const MeanGap gap = mean_gap(cells);
    const std::string measure =
        uncapitalised(words_.headline(headline)) + (race.basis.empty() ? "" : " " + race.basis);
    if (gap.replicates < kLeastReplicates)
      return fmt::format(
          "Too few replicates gave a value, in some setting, to say which method leads in {}.",
          measure);
    std::vector<std::string> level{words_.method(ranked[0])};
    for (std::size_t k = 1; k < ranked.size(); ++k) {
      const MeanGap own = mean_gap(gaps_between(ranked[0], ranked[k], race));
      if (own.mean <= own.reach) level.push_back(words_.method(ranked[k]));
    }
    // A lead's interval must not seem to reach zero.
    const int decimals = std::max(decimals_for(gap.mcse),
                                  level.size() == 1 ? decimals_for(gap.mean - gap.reach) : 0);
    const std::string size = fmt::format(
        "{} (95% interval {} to {}){}", with_decimals(gap.mean, decimals),
        with_decimals(gap.mean - gap.reach, decimals),
        with_decimals(
            std::min(gap.mean + gap.reach, measure_named(headline.measure)->rate ? 1 : kInfinity),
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
    return sentence + "." + proviso(cells, headline);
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
    return headline.term == kNoise && measure_named(headline.measure)->key == "rejection";
  });
  std::vector<std::string> breaches;
  for (const Headline& headline : shown) {
    if (headline.term == kNoise && headline.measure == "coverage" && has_size) continue;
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
    if (findings.size() >= kMostLeads) break;
    for (const std::string& sentence : writer.leads(headline)) {
      if (!contains(findings, sentence)) findings.push_back(sentence);
    }
  }
  findings.insert(findings.end(), breaches.begin(), breaches.end());
  std::erase(findings, "");
  return findings;
}

}  // namespace hdsim
