#pragma once

// Covariances in which each column mixes only a few independent normals.

#include <string>
#include <vector>

#include "methods/core/dataset.h"
#include "methods/core/seed.h"
#include "support/values/options.h"

namespace hdsim {

struct SparseRoot {
  struct Part {
    Index source = 0;
    double weight = 0;
  };

  /// `normals` has a column for each source.
  [[nodiscard]] Matrix mix(const Matrix& normals) const;
  /// The weight of each source in this weighted sum of the columns.
  [[nodiscard]] Vector loadings(const Vector& weights) const;
  [[nodiscard]] double sd(Index column) const;

  Index sources = 0;
  std::vector<std::vector<Part>> columns{};
  std::string key{};
};

/// Each reads its own keys from the table "covariance".
SparseRoot factor_root(Options& table, Index p, Seed truth_seed);
SparseRoot inverse_toeplitz_root(Options& table, Index p);
SparseRoot circulant_root(Options& table, Index p);

}  // namespace hdsim
