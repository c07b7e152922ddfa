#include "scenarios/generators/margins.h"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/core/distributions.h"
#include "scenarios/generators/built_in.h"

namespace hdsim {

Margins::Margins(Options& data, Index p, TruthSeed& truth_seed) {
  const std::vector<std::string> words{"normal", "uniform", "t", "binary", "genotype"};
  Options table = kind_table(data, "margins", words);
  key_ = table.required("kind").plain();
  kind_ = static_cast<Kind>(*table.word("kind", words));
  if (kind_ == Kind::t) {
    df_ = table.number("df", Range::open(2, kInfinity)).value_or(5);
    key_ += fmt::format(" {}", df_);
  }
  if (kind_ == Kind::binary || kind_ == Kind::genotype) read_frequencies(table, p, truth_seed);
  table.finish();
}

void Margins::read_frequencies(Options& table, Index p, TruthSeed& truth_seed) {
  std::vector<double> range = table.numbers("frequency", Range::closed(1e-6, 1 - 1e-6));
  if (range.empty()) range = {kind_ == Kind::binary ? 0.5 : 0.3};
  if (range.size() > 2 || range.front() > range.back())
    table.fail("frequency", "give one frequency, or [lowest, highest] to draw one for each column");
  const Seed seed = range.size() == 2 ? truth_seed.use() : Seed();
  Random random(seed.with("frequencies"));
  for (Index j = 0; j < p; ++j)
    frequencies_.push_back(range.front() + (range.back() - range.front()) * random.uniform());
  key_ += fmt::format(" {}", fmt::join(range, " "));
  if (range.size() == 2) key_ += fmt::format(" {}", seed.value());
}

void Margins::apply(Matrix& x, const Indices& columns, const std::vector<double>& sds,
                    Random& random) const {
  if (kind_ == Kind::normal) return;
  if (kind_ == Kind::t) {
    // One scale for a whole row makes it multivariate t, and df - 2 keeps the covariance.
    Vector scales(x.rows());
    for (double& scale : scales) scale = std::sqrt((df_ - 2) / (2 * random.gamma(df_ / 2)));
    x.array().colwise() *= scales.array();
    return;
  }
  for (Index k = 0; k < x.cols(); ++k) {
    const double sd = sds[columns[k]];
    if (kind_ == Kind::uniform) {
      for (double& value : x.col(k)) value = normal_cdf(value / sd);
      continue;
    }
    // Genotypes are cut at the Hardy-Weinberg proportions.
    const double share = frequencies_[columns[k]];
    const bool binary = kind_ == Kind::binary;
    const double one = sd * upper_quantile(binary ? share : 1 - (1 - share) * (1 - share));
    const double two = binary ? kInfinity : sd * upper_quantile(share * share);
    for (double& value : x.col(k)) value = (value > one ? 1 : 0) + (value > two ? 1 : 0);
  }
}

}  // namespace hdsim
