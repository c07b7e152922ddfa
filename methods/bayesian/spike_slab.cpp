#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "methods/bayesian/bayesian.h"
#include "methods/bayesian/slab_discoveries.h"
#include "methods/core/wald.h"
#include "methods/families/family.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// Identical columns are one column to the sampler, and share its probability evenly.
void add_estimates(const SlabColumns& columns, const std::vector<SlabDraw>& draws,
                   double confidence, Result& result) {
  std::vector<std::vector<double>> drawn(columns.count());
  for (const SlabDraw& draw : draws) {
    for (Index k = 0; k < std::ssize(draw.members); ++k)
      drawn[draw.members[k]].push_back(draw.coefficients[k]);
  }
  for (Index j = 1; j < columns.count(); ++j) {
    const auto copies = static_cast<double>(columns.originals(j).size());
    const double inclusion =
        static_cast<double>(drawn[j].size()) / static_cast<double>(draws.size()) / copies;
    const double sum = std::accumulate(drawn[j].begin(), drawn[j].end(), 0.0);
    const double tail = (1 - confidence) / 2;
    double low = 0;
    double high = 0;
    if (inclusion > tail) {
      // The posterior is a spike at zero and a slab, so each limit lies in the slab or at zero.
      low = quantile(drawn[j], tail / inclusion);
      high = quantile(drawn[j], 1 - tail / inclusion);
      const double rest = std::max(0.0, 1 - (1 - tail) / inclusion);
      if (low > 0) low = rest == 0 ? 0 : std::max(0.0, quantile(drawn[j], rest));
      if (high < 0) high = rest == 0 ? 0 : std::min(0.0, quantile(drawn[j], 1 - rest));
    }
    for (const auto& [column, factor] : columns.originals(j)) {
      result.set(column, Field::inclusion, inclusion);
      result.set(column, Field::estimate,
                 factor * sum / static_cast<double>(draws.size()) / copies + 0.0);
      result.set(column, Field::lower, std::min(factor * low, factor * high) + 0.0);
      result.set(column, Field::upper, std::max(factor * low, factor * high) + 0.0);
    }
  }
}

// A column that the sampler lacks is constant, or adds nothing to the forced ones.
void add_roles(const Dataset& data, const Design& design, Result& result) {
  for (Index j = 0; j < data.column_count(); ++j) {
    const bool forced = contains(data.forced, j);
    result.set(j, Field::selected, forced ? 1 : 0);
    if (forced) result.flag(j, Flag::forced);
    if (std::isnan(result.get(j, Field::inclusion)))
      result.flag(j, design.constant(j) ? Flag::constant : Flag::collinear);
  }
}

void warn_of_disagreement(const Dataset& data, const SlabColumns& columns,
                          const std::vector<DrawSet>& included, Index sweeps, Result& result) {
  constexpr double kLargestError = 0.1;
  const auto worst = std::ranges::max_element(
      included, {}, [](const DrawSet& draws) { return draws.empty() ? 0 : draws.error(); });
  if (worst->empty() || worst->error() <= kLargestError) return;
  result.note(fmt::format("the chains put the inclusion of {} between {:.2f} and {:.2f}",
                          data.names[columns.originals(worst - included.begin())[0].column],
                          worst->shares().minCoeff(), worst->shares().maxCoeff()));
  result.warn(
      fmt::format("the chains disagree, so the inclusion probabilities are rough and fewer "
                  "signals may be reported; raise sweeps, for instance to {}",
                  10 * sweeps));
}

}  // namespace

Result spike_slab(const Dataset& data, const SpikeSlabOptions& options, Seed seed) {
  validate(data);
  refuse_survival(data, "spike-slab");
  const Index sweeps = options.sweeps.value_or(family_of(data.family).has_classes ? 2000 : 400);
  require(sweeps >= 1, "sweeps must be at least 1");
  require(options.level > 0 && options.level < 1, "the error rate must lie between 0 and 1");
  require(options.confidence > 0 && options.confidence < 1, "confidence must lie between 0 and 1");
  const Vector y = family_of(data.family).linear ? response_less_offset(data) : data.y;
  require(y.minCoeff() < y.maxCoeff(), "the offset leaves nothing of the response to explain");
  const Design design(data);
  const SlabColumns columns(data, design, y);
  const std::vector<SlabDraw> draws =
      draw_slab_models(data, design, columns, options.noise, sweeps, seed);

  Result result;
  for (Index j = 0; j < data.column_count(); ++j) result.add(column_term(data, j));
  for (const Field field :
       {Field::inclusion, Field::estimate, Field::lower, Field::upper, Field::set})
    result.declare(field);
  add_estimates(columns, draws, options.confidence, result);
  add_roles(data, design, result);
  const std::vector<DrawSet> included = inclusions(columns, draws);
  for (const Index j : single_discoveries(columns, included, options.rate, options.level))
    result.set(columns.originals(j)[0].column, Field::selected, 1);
  double number = 0;
  for (const Indices& set : set_discoveries(columns, included, options.rate, options.level)) {
    ++number;
    for (const Index j : set) {
      for (const SlabColumns::Original& original : columns.originals(j))
        result.set(original.column, Field::set, number);
    }
  }
  double members = 0;
  for (const SlabDraw& draw : draws)
    members += static_cast<double>(std::ssize(draw.members) - columns.fixed());
  result.note(
      fmt::format("{} chains of {} sweeps, whose models hold {:.1f} free columns on average",
                  kSlabChains, sweeps, members / static_cast<double>(draws.size())));
  warn_of_disagreement(data, columns, included, sweeps, result);
  return result;
}

}  // namespace hdsim
