#pragma once

#include <string>

#include "methods/core/dataset.h"
#include "methods/core/random.h"
#include "scenarios/generators/truth_seed.h"
#include "support/values/options.h"

namespace hdsim {

/// Turns correlated normal columns into columns of another distribution.
class Margins {
 public:
  enum class Kind { normal, uniform, t, binary, genotype };

  Margins() = default;
  /// Reads the key "margins" of `data`. A range of frequencies is drawn from `truth_seed`.
  Margins(Options& data, Index p, TruthSeed& truth_seed);

  /// `x` holds these columns of the design, which have these standard deviations.
  void apply(Matrix& x, const Indices& columns, const std::vector<double>& sds,
             Random& random) const;

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] const std::string& key() const { return key_; }

 private:
  void read_frequencies(Options& table, Index p, TruthSeed& truth_seed);

  Kind kind_ = Kind::normal;
  double df_ = 0;
  std::vector<double> frequencies_;  // For each column, the chance of a 1 or of the counted allele.
  std::string key_;
};

}  // namespace hdsim
