#pragma once

#include <memory>
#include <string>
#include <vector>

#include "methods/core/random.h"
#include "scenarios/generators/file_cache.h"
#include "scenarios/generators/sparse_root.h"
#include "scenarios/generators/truth_seed.h"

namespace hdsim {

/// The covariance of normal predictors. Only one that is given in full takes a p x p matrix; the
/// others are drawn in O(np).
class Covariance {
 public:
  Covariance() = default;
  /// Reads the key "covariance" of `data`. A factor model's loadings are drawn from `truth_seed`.
  Covariance(Options& data, Index p, FileCache& files, TruthSeed& truth_seed);
  explicit Covariance(const Matrix& sigma);

  [[nodiscard]] Matrix draw(Index n, Random& random) const;
  [[nodiscard]] double sd(Index column) const;
  /// How a weighted sum of the columns loads on the independent normals behind them. Its variance
  /// is the squared norm of these.
  [[nodiscard]] Vector loadings(Vector weights) const;
  /// The covariance of these columns alone.
  [[nodiscard]] Covariance among(const Indices& columns) const;
  [[nodiscard]] Matrix matrix(const Indices& columns) const;
  /// Equal for equal covariances.
  [[nodiscard]] const std::string& key() const { return key_; }

 private:
  enum class Pattern { ar1, compound_symmetry };
  struct Block {
    Pattern pattern;
    Index size;
    double rho;
  };

  void read_blocks(Options& table, Pattern pattern, Index size);

  Index p_ = 0;
  std::vector<Block> blocks_;
  std::shared_ptr<const Matrix> root_;  // Lower triangular, for a covariance given in full.
  std::shared_ptr<const SparseRoot> sparse_;
  std::string key_;
};

}  // namespace hdsim
