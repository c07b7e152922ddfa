#include "reports/study/gaps.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "methods/core/distributions.h"

namespace hdsim {

MethodPair::MethodPair(const Summary& summary, const std::string& first, const std::string& second)
    : summary_(&summary),
      first_(first),
      second_(second),
      cells_(distinct_cells(summary, {first, second})) {
  for (const std::size_t c : cells_) {
    auto& own = paired_.emplace_back();
    for (const PairedDifference& pair : summary.cells[c].paired) {
      if (std::minmax(pair.method, pair.against) == std::minmax(first, second))
        own.push_back(&pair);
    }
  }
}

std::vector<CellGap> MethodPair::gaps(const Headline& headline) const {
  std::vector<CellGap> found;
  for (std::size_t k = 0; k < cells_.size(); ++k) {
    const PlacedSeries first = series_in_cell(*summary_, cells_[k], first_);
    const PlacedSeries second = series_in_cell(*summary_, cells_[k], second_);
    const Measured* own = first.summary->find(headline.term, headline.measure);
    const Measured* other = second.summary->find(headline.term, headline.measure);
    if (own == nullptr || other == nullptr || own->part != other->part ||
        own->basis != other->basis)
      continue;
    MeanAndError gap{own->value - other->value, std::hypot(own->mcse, other->mcse),
                     std::min(own->replicates, other->replicates)};
    for (const PairedDifference* pair : paired_[k]) {
      if (pair->term != headline.term || pair->measure != headline.measure) continue;
      gap = pair->difference;
      if (pair->method != first_) gap.mean = -gap.mean;
    }
    if (gap.count > 0 && !std::isnan(gap.mean))
      found.push_back(
          {first, second, own, other, gap, summary_->outline.cells[cells_[k]].facts.identity});
  }
  return found;
}

MeanGap mean_gap(const std::vector<CellGap>& gaps) {
  if (gaps.empty()) return {};
  const auto reach = [](double mcse, Index count) {
    return count > 1 ? upper_quantile(0.025, static_cast<double>(count - 1)) * mcse : kInfinity;
  };
  const auto count = static_cast<double>(gaps.size());
  MeanGap whole{.mean = 0, .mcse = 0, .replicates = gaps[0].gap.count};
  // Cells with the same data are correlated, and the sum of their errors is a bound in any case.
  std::map<std::string, double> errors_by_data;
  for (const CellGap& cell : gaps) {
    const MeanAndError& gap = cell.gap;
    whole.mean += gap.mean / count;
    errors_by_data[cell.data] += gap.mcse / count;
    if (std::abs(gap.mean) > reach(gap.mcse, gap.count))
      ++(gap.mean > 0 ? whole.higher : whole.lower);
    whole.replicates = std::min(whole.replicates, gap.count);
  }
  for (const auto& entry : errors_by_data) whole.mcse = std::hypot(whole.mcse, entry.second);
  whole.reach = reach(whole.mcse, whole.replicates);
  return whole;
}

}  // namespace hdsim
