#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scenarios/generators/built_in.h"
#include "scenarios/generators/clusters.h"
#include "scenarios/generators/covariance.h"
#include "scenarios/generators/margins.h"
#include "scenarios/generators/truth_seed.h"

namespace hdsim {

/// The predictors of a regression: drawn or taken from a file, afresh or once for all replicates.
class Predictors {
 public:
  Predictors(Options& data, FileCache& files, TruthSeed& truth_seed);

  /// The predictors of the replicate with this seed, without a response. If they are all of a file,
  /// the result is a view of that file.
  [[nodiscard]] Dataset draw(Seed seed) const;
  /// Rows that are none of those of draw(seed).
  [[nodiscard]] Dataset draw_others(Seed seed, Index count) const;

  /// Each replicate draws its rows afresh from a distribution.
  [[nodiscard]] bool has_population() const { return !file_ && !fixed_seed_; }
  /// For such a design, what draws rows of these columns alone. It must not outlive these
  /// predictors.
  [[nodiscard]] std::function<Matrix(Index, Random&)> sampler(const Indices& columns) const;

  /// What gives the covariance of drawn normal columns; empty for any others. It must not outlive
  /// /// these predictors.
  [[nodiscard]] std::function<Matrix()> normal_covariance() const;

  [[nodiscard]] const Covariance& covariance() const { return covariance_; }
  [[nodiscard]] Margins::Kind margins() const { return margins_.kind(); }
  [[nodiscard]] Index rows() const { return size_.n; }
  /// With the log of the exposure and then the cluster last, if those are drawn.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  /// The columns that enter the linear predictor with a coefficient of 1.
  [[nodiscard]] const Indices& offset() const { return offset_; }
  /// The columns that label the rows, and are no part of the model.
  [[nodiscard]] const Indices& labels() const { return labels_; }
  /// The columns of those two kinds, which can have no coefficient.
  [[nodiscard]] Indices reserved() const;
  /// For rows that were drawn here.
  [[nodiscard]] SharedNoise shared_noise(const Matrix& x) const;
  [[nodiscard]] double mean_exposure() const;
  [[nodiscard]] const DataFile* file() const { return file_.get(); }
  [[nodiscard]] const std::string& key() const { return key_; }

 private:
  void read_file(Options& data, FileCache& files);
  void read_distribution(Options& data, FileCache& files, TruthSeed& truth_seed);
  void read_exposure(Options& data);
  void add_cluster_column();
  Indices place_file_columns(const Indices& columns);
  [[nodiscard]] Indices file_columns(Seed seed) const;
  [[nodiscard]] Matrix draw_columns(Seed seed, Index rows) const;
  [[nodiscard]] Dataset with_last_columns(Matrix x, Seed seed, bool new_rows) const;

  DataSize size_;
  std::shared_ptr<const DataFile> file_;
  bool shares_file_ = false;
  Indices file_offset_;
  Indices file_labels_;  // That of the clusters comes first.
  Clusters clusters_;
  Covariance covariance_;
  std::vector<double> sds_;
  Margins margins_;
  std::vector<double> exposure_;  // The least and the most.
  std::optional<Seed> fixed_seed_;
  std::shared_ptr<DesignCache> cache_;
  std::vector<std::string> names_;
  Indices offset_;
  Indices labels_;
  std::string key_;
};

}  // namespace hdsim
