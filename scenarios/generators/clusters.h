#pragma once

#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "methods/core/matrix.h"
#include "methods/core/random.h"
#include "support/values/options.h"

namespace hdsim {

/// Groups of rows that share part of their predictors and of their noise. Each row alone keeps its
/// distribution, and so the true coefficients stay what they were.
class Clusters {
 public:
  Clusters() = default;
  /// Reads the key "clusters" of `data`. `file_columns` is null unless the design is a file, one of
  /// whose columns then gives the clusters.
  Clusters(Options& data, Index rows, const std::vector<std::string>* file_columns);

  /// Whether the design makes its own column of labels.
  [[nodiscard]] bool drawn() const { return count_ > 0; }
  /// The file's column of labels, or none.
  [[nodiscard]] const Indices& file_column() const { return file_column_; }

  /// Labels from 1 for this many drawn rows, or for new rows from where those end.
  [[nodiscard]] Vector labels(Index rows, bool new_rows) const;

  /// Gives normal rows their cluster's part. `draw(count)` makes more rows like them.
  template <typename Draw>
  void share(Matrix& x, const Draw& draw) const {
    if (x_share_ > 0) mix(x, draw(cluster_of(x.rows() - 1) + 1));
  }

  [[nodiscard]] double noise_share() const { return noise_share_; }
  [[nodiscard]] std::string key() const;

 private:
  [[nodiscard]] Index cluster_of(Index row) const { return row * count_ / rows_; }
  void mix(Matrix& x, const Matrix& shared) const;

  Index rows_ = 1;
  Index count_ = 0;
  Indices file_column_;
  double x_share_ = 0;
  double noise_share_ = 0;
};

/// How the noise of some rows hangs together.
struct SharedNoise {
  /// A value for each row, of which `share` of the variance comes from one draw for its label.
  template <typename Draw>
  [[nodiscard]] Vector mixed(const Draw& draw) const {
    std::map<double, double> common;
    Vector values(labels.size());
    for (Index i = 0; i < values.size(); ++i) {
      if (!common.contains(labels[i])) common[labels[i]] = draw();
      values[i] = std::sqrt(share) * common[labels[i]] + std::sqrt(1 - share) * draw();
    }
    return values;
  }

  double share = 0;
  Vector labels{};
};

}  // namespace hdsim
