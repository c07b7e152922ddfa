#include "reports/study/verdict_counts.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "engine/measures/measure_entry.h"

namespace hdsim {
namespace {

struct VerdictTally {
  Index values = 0;
  Index unexplained = 0;
  Index calibrated = 0;
  VerdictShares ours{};
  VerdictShares by_chance{};
};

void add_share(VerdictShares& shares, Verdict verdict, double share) {
  shares.agrees += verdict == Verdict::agrees ? share : 0;
  shares.close += verdict == Verdict::close ? share : 0;
  shares.unclear += verdict == Verdict::unclear ? share : 0;
  shares.differs += verdict == Verdict::differs ? share : 0;
}

VerdictTally tally_of(const std::vector<Comparison>& comparisons, ValueKind kind) {
  VerdictTally tally;
  for (const Comparison& comparison : comparisons) {
    if (comparison.published.kind != kind) continue;
    ++tally.values;
    tally.unexplained += comparison.verdict == Verdict::differs && !comparison.explained ? 1 : 0;
    tally.calibrated += comparison.calibrated ? 1 : 0;
    add_share(tally.ours, comparison.verdict, 1);
    if (kind != ValueKind::size) continue;
    const VerdictShares chance = chance_verdicts(comparison);
    tally.by_chance.agrees += chance.agrees;
    tally.by_chance.close += chance.close;
    tally.by_chance.unclear += chance.unclear;
    tally.by_chance.differs += chance.differs;
  }
  return tally;
}

std::string tally_words(const VerdictTally& tally) {
  const VerdictShares& ours = tally.ours;
  return fmt::format("{} {}, {} {} close, {} {} too noisy to tell, and {} {} ({} unexplained)",
                     ours.agrees, ours.agrees == 1 ? "agrees" : "agree", ours.close,
                     ours.close == 1 ? "is" : "are", ours.unclear, ours.unclear == 1 ? "is" : "are",
                     ours.differs, ours.differs == 1 ? "differs" : "differ", tally.unexplained);
}

std::vector<TableCell> tally_row(const std::string& name, const VerdictTally& tally,
                                 ValueKind kind) {
  const auto whole = [](auto count) {
    return TableCell{fmt::format("{:.0f}", static_cast<double>(count))};
  };
  std::vector<TableCell> row{{name},
                             whole(tally.values),
                             whole(tally.ours.agrees),
                             whole(tally.ours.close),
                             whole(tally.ours.unclear),
                             whole(tally.ours.differs),
                             whole(tally.unexplained),
                             whole(tally.calibrated)};
  if (kind == ValueKind::size)
    row.insert(row.end(), {whole(tally.by_chance.agrees), whole(tally.by_chance.differs)});
  return row;
}

}  // namespace

VerdictShares chance_verdicts(const Comparison& size) {
  // Counts further than this many standard deviations from the mean have no weight to speak of.
  constexpr double kReach = 8;
  const double level = measure_named(size.published.measure).level;
  Measured random = size.ours;
  random.replicates = std::max<Index>(size.ours.replicates + size.ours.failed, 1);
  const double trials =
      static_cast<double>(random.replicates) * std::max(std::round(size.ours.terms), 1.0);
  const double reach = kReach * (1 + std::sqrt(trials * level * (1 - level)));
  const auto first = static_cast<Index>(std::max(trials * level - reach, 0.0));
  const auto last = static_cast<Index>(std::min(trials * level + reach, trials));
  VerdictShares shares;
  double weight = 1;
  double total = 0;
  for (Index rejected = first; rejected <= last; ++rejected) {
    const auto count = static_cast<double>(rejected);
    random.value = count / trials;
    random.mcse = std::sqrt(random.value * (1 - random.value) / trials);
    add_share(shares, judge(size.published, random), weight);
    total += weight;
    // This is the ratio of successive binomial probabilities.
    weight *= (trials - count) / (count + 1) * level / (1 - level);
  }
  return {shares.agrees / total, shares.close / total, shares.unclear / total,
          shares.differs / total};
}

std::vector<std::string> verdict_sentences(const std::vector<Comparison>& comparisons) {
  const VerdictTally estimates = tally_of(comparisons, ValueKind::estimate);
  const VerdictTally sizes = tally_of(comparisons, ValueKind::size);
  const Index copied = tally_of(comparisons, ValueKind::copied).values;
  std::vector<std::string> sentences;
  if (estimates.values > 0)
    sentences.push_back(
        fmt::format("Of the {} estimates, {}.", estimates.values, tally_words(estimates)));
  if (sizes.values > 0) {
    const VerdictShares& chance = sizes.by_chance;
    sentences.push_back(fmt::format("Of the {} sizes (rejection rates under the null), {}.",
                                    sizes.values, tally_words(sizes)));
    sentences.push_back(fmt::format(
        "Uniformly random p-values would on average agree with {:.0f} of those sizes and differ "
        "from {:.0f}, so a size that agrees proves little.",
        chance.agrees, chance.differs));
  }
  if (copied > 0)
    sentences.push_back(
        fmt::format("The {} that repeat another published table are not counted.", copied));
  if (sentences.empty()) return {"0 published values."};
  sentences[0] = fmt::format("{} published values. {}", comparisons.size(), sentences[0]);
  if (const Index calibrated = estimates.calibrated + sizes.calibrated; calibrated > 0) {
    sentences.push_back(
        (calibrated == std::ssize(comparisons)
             ? std::string("All")
             : fmt::format("{} of the estimates and {} of the sizes", estimates.calibrated,
                           sizes.calibrated)) +
        " come from a study with a setting that was calibrated on the published values, which "
        "favours agreement.");
  }
  if (std::ranges::any_of(comparisons, [](const Comparison& row) {
        return row.ours.replicates > 0 &&
               2 * static_cast<double>(row.ours.replicates + row.ours.failed) <
                   row.published.replicates;
      }))
    sentences.emplace_back(
        "A value with under half the paper's replicates cannot agree, so run more of them.");
  return sentences;
}

Table verdict_table(const NamedComparisons& studies, ValueKind kind) {
  const bool sizes = kind == ValueKind::size;
  Table table{.caption = sizes ? "Sizes, and what uniformly random p-values would score on them."
                               : "Estimates.",
              .header = {"Study", "Values", "Agree", "Close", "Unclear", "Differ", "Unexplained",
                         "Calibrated"},
              .name = sizes ? "sizes" : "estimates"};
  if (sizes) table.header.insert(table.header.end(), {"Random: agree", "Random: differ"});
  std::vector<Comparison> all;
  for (const auto& [name, comparisons] : studies) {
    const VerdictTally tally = tally_of(comparisons, kind);
    if (tally.values > 0) table.rows.push_back(tally_row(name, tally, kind));
    all.insert(all.end(), comparisons.begin(), comparisons.end());
  }
  if (!table.rows.empty()) table.rows.push_back(tally_row("All", tally_of(all, kind), kind));
  return table;
}

}  // namespace hdsim
