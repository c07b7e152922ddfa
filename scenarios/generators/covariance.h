#pragma once

#include <memory>
#include <string>
#include <vector>

#include "methods/core/random.h"
#include "scenarios/generators/file_cache.h"

namespace hdsim {

/// The covariance of normal predictors. Identity, AR(1), compound symmetry and blocks of them are
/// drawn by recursions in O(np), with no p x p matrix.
class Covariance {
 public:
  Covariance() = default;
  /// Reads the key "covariance" of `data`.
  Covariance(Options& data, Index p, FileCache& files);
  explicit Covariance(const Matrix& sigma);

  [[nodiscard]] Matrix draw(Index n, Random& random) const;
  [[nodiscard]] double sd(Index column) const { return root_ ? root_->row(column).norm() : 1; }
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
  std::string key_;
};

}  // namespace hdsim
