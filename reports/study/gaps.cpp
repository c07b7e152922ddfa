#include "reports/study/gaps.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "methods/core/distributions.h"

namespace hdsim {

bool cells_share_data(const Outline& outline) {
  std::set<std::string> data;
  for (const CellOutline& cell : outline.cells)
    data.insert(cell.series[0].definition.find("data")->inline_toml());
  return data.size() < outline.cells.size();
}

MeanGap mean_gap(const std::vector<MeanAndError>& gaps, bool dependent) {
  if (gaps.empty()) return {};
  const auto reach = [](double mcse, Index count) {
    return count > 1 ? upper_quantile(0.025, static_cast<double>(count - 1)) * mcse : kInfinity;
  };
  const auto count = static_cast<double>(gaps.size());
  MeanGap whole{.mean = 0, .mcse = 0, .replicates = gaps[0].count};
  for (const MeanAndError& gap : gaps) {
    whole.mean += gap.mean / count;
    // The sum of errors is a bound whatever their correlation.
    whole.mcse =
        dependent ? whole.mcse + gap.mcse / count : std::hypot(whole.mcse, gap.mcse / count);
    if (std::abs(gap.mean) > reach(gap.mcse, gap.count))
      ++(gap.mean > 0 ? whole.higher : whole.lower);
    whole.replicates = std::min(whole.replicates, gap.count);
  }
  whole.reach = reach(whole.mcse, whole.replicates);
  return whole;
}

MeanAndError gap_in(const CellSummary& cell, const std::string& first, const std::string& second,
                    const Headline& headline) {
  for (const PairedDifference& pair : cell.paired) {
    if (pair.term != headline.term || pair.measure != headline.measure) continue;
    const auto& [mean, mcse, count] = pair.difference;
    if (pair.method == first && pair.against == second) return {mean, mcse, count};
    if (pair.method == second && pair.against == first) return {-mean, mcse, count};
  }
  const auto measure_of = [&](const std::string& label) {
    const auto series = std::ranges::find(cell.series, label, &SeriesSummary::label);
    return series == cell.series.end() ? nullptr : series->find(headline.term, headline.measure);
  };
  const Measured* own = measure_of(first);
  const Measured* other = measure_of(second);
  if (own == nullptr || other == nullptr || own->part != other->part) return {};
  return {own->value - other->value, std::hypot(own->mcse, other->mcse),
          std::min(own->replicates, other->replicates)};
}

}  // namespace hdsim
