#include "scenarios/generators/predictors.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/base/ordering.h"
#include "support/system/limits.h"

namespace hdsim {
namespace {

constexpr const char* kExposureColumn = "log_exposure";
constexpr const char* kClusterColumn = "cluster";

// `count` of 0, ..., `total` - 1 in order, with all of `kept` among them.
Indices sample_in_order(Index count, Index total, const Indices& kept, Seed seed) {
  Indices chosen = Random(seed).permutation(total);
  std::erase_if(chosen, [&](Index j) { return contains(kept, j); });
  chosen.resize(count - std::ssize(kept));
  std::ranges::sort(chosen);
  return joined(chosen, kept);
}

}  // namespace

Predictors::Predictors(Options& data, FileCache& files, TruthSeed& truth_seed) {
  if (data.find("design") != nullptr) {
    read_file(data, files);
  } else {
    read_distribution(data, files, truth_seed);
  }
  const bool all_columns = file_ && size_.p == file_->data.x.cols();
  const bool whole_file = all_columns && size_.n == file_->data.x.rows();
  const bool asked = data.boolean("fixed_x").value_or(false);
  const bool has_exposure = data.find("exposure") != nullptr;
  if (asked && (!whole_file || has_exposure)) {
    fixed_seed_ = truth_seed.use().with("fixed design").with(key_);
    key_ += fmt::format("; fixed {}", truth_seed.use().value());
  }
  // Columns that are sampled afresh cannot keep their names.
  names_ = default_names(size_.p);
  if (file_ && (all_columns || fixed_seed_)) {
    const Indices columns = file_columns(fixed_seed_.value_or(Seed()));
    for (Index k = 0; k < size_.p; ++k) names_[k] = file_->data.names[columns[k]];
  }
  offset_ = place_file_columns(file_offset_);
  labels_ = place_file_columns(file_labels_);
  if (has_exposure) read_exposure(data);
  if (clusters_.drawn()) add_cluster_column();
  shares_file_ = whole_file && !has_exposure;
  if (fixed_seed_ || shares_file_) cache_ = files.design_cache(key_);
}

// Where only some of a file's columns are drawn, its offset and its labels are kept, and come last.
Indices Predictors::place_file_columns(const Indices& columns) {
  if (!file_ || size_.p == file_->data.x.cols()) return columns;
  const Indices kept = joined(file_offset_, file_labels_);
  Indices places;
  for (const Index j : columns) {
    places.push_back(size_.p - std::ssize(kept) + position_of(kept, j));
    names_[places.back()] = file_->data.names[j];
  }
  return places;
}

void Predictors::read_file(Options& data, FileCache& files) {
  file_ = files.data_file(data, "design", {.response_use = DataFileOptions::Response::ignored});
  const Matrix& x = file_->data.x;
  file_offset_ = data.columns("offset", file_->data.names);
  clusters_ = Clusters(data, x.rows(), &file_->data.names);
  file_labels_ = joined(clusters_.file_column(), file_->labels);
  for (const Index j : file_offset_) {
    if (contains(file_labels_, j))
      data.fail("offset", fmt::format("{} holds the rows' labels", file_->data.names[j]));
  }
  const auto sample_size = [&](const char* key, Index least, Index whole, const char* unit) {
    const Index size = data.integer(key, least, kMostEntries).value_or(whole);
    if (size > whole) data.fail(key, fmt::format("the design's file has only {} {}", whole, unit));
    return size;
  };
  size_ = {sample_size("n", 3, x.rows(), "rows"),
           sample_size("p", 1 + std::ssize(file_offset_) + std::ssize(file_labels_), x.cols(),
                       "predictors")};
  key_ = "file " + content_key(x);
  if (size_.n < x.rows() || size_.p < x.cols())
    key_ += fmt::format("; sample {} x {}", size_.n, size_.p);
  if (!file_offset_.empty()) key_ += fmt::format("; offset {}", fmt::join(file_offset_, " "));
  if (!file_->labels.empty()) key_ += fmt::format("; labels {}", fmt::join(file_->labels, " "));
  key_ += clusters_.key();
}

void Predictors::read_distribution(Options& data, FileCache& files, TruthSeed& truth_seed) {
  size_ = read_size(data);
  covariance_ = Covariance(data, size_.p, files, truth_seed);
  for (Index j = 0; j < size_.p; ++j) sds_.push_back(covariance_.sd(j));
  margins_ = Margins(data, size_.p, truth_seed);
  key_ = fmt::format("{} x {}; {}; {}", size_.n, size_.p, covariance_.key(), margins_.key());
  clusters_ = Clusters(data, size_.n, nullptr);
  key_ += clusters_.key();
}

void Predictors::read_exposure(Options& data) {
  exposure_ = data.numbers("exposure", Range::positive());
  if (exposure_.size() != 2 || exposure_[0] > exposure_[1])
    data.fail("exposure", "give [least, most], between which each row's exposure is drawn");
  if (contains(names_, kExposureColumn))
    data.fail("exposure", fmt::format("the design has a column {0} already; to use that one, write "
                                      "offset = \"{0}\" instead",
                                      kExposureColumn));
  offset_.push_back(size_.p);
  names_.emplace_back(kExposureColumn);
  key_ += fmt::format("; exposure {}", fmt::join(exposure_, " "));
}

void Predictors::add_cluster_column() {
  labels_.push_back(std::ssize(names_));
  names_.emplace_back(kClusterColumn);
}

Indices Predictors::reserved() const { return joined(offset_, labels_); }

SharedNoise Predictors::shared_noise(const Matrix& x) const {
  if (clusters_.noise_share() == 0) return {};
  return {clusters_.noise_share(), x.col(labels_[0])};
}

double Predictors::mean_exposure() const {
  return exposure_.empty() ? 1 : (exposure_[0] + exposure_[1]) / 2;
}

Indices Predictors::file_columns(Seed seed) const {
  const Index total = file_->data.x.cols();
  return size_.p == total ? first_indices(total)
                          : sample_in_order(size_.p, total, joined(file_offset_, file_labels_),
                                            seed.with("columns"));
}

Matrix Predictors::draw_columns(Seed seed, Index rows) const {
  if (file_) {
    const Matrix& x = file_->data.x;
    return x(sample_in_order(rows, x.rows(), {}, seed.with("rows")), file_columns(seed));
  }
  Random random(seed.with("design"));
  Matrix x = covariance_.draw(rows, random);
  clusters_.share(x, [&](Index count) { return covariance_.draw(count, random); });
  margins_.apply(x, first_indices(size_.p), sds_, random);
  return x;
}

Dataset Predictors::with_last_columns(Matrix x, Seed seed, bool new_rows) const {
  Dataset data{.x = std::move(x), .names = names_};
  data.x.conservativeResize(Eigen::NoChange, std::ssize(names_));
  if (clusters_.drawn()) data.x.col(labels_[0]) = clusters_.labels(data.x.rows(), new_rows);
  if (exposure_.empty()) return data;
  Random random(seed.with("exposure"));
  for (double& value : data.x.col(size_.p))
    value = std::log(exposure_[0] + (exposure_[1] - exposure_[0]) * random.uniform());
  return data;
}

Dataset Predictors::draw(Seed seed) const {
  if (shares_file_)
    return {.names = names_, .design_cache = cache_, .columns = view_of(file_->data.x)};
  seed = fixed_seed_.value_or(seed);
  Dataset data = with_last_columns(draw_columns(seed, size_.n), seed, false);
  data.design_cache = cache_;
  return data;
}

Dataset Predictors::draw_others(Seed seed, Index count) const {
  const Seed own = seed.with("test");
  if (!file_) return with_last_columns(draw_columns(own, count), own, true);
  // A replicate has the first n rows of this permutation.
  seed = fixed_seed_.value_or(seed);
  const Indices order = Random(seed.with("rows")).permutation(file_->data.x.rows());
  const Indices rows(order.begin() + size_.n, order.begin() + size_.n + count);
  return with_last_columns(file_->data.x(rows, file_columns(seed)), own, true);
}

std::function<Matrix()> Predictors::normal_covariance() const {
  if (file_ || margins() != Margins::Kind::normal) return {};
  return [this] {
    Matrix own = covariance_.matrix(first_indices(size_.p));
    if (!clusters_.drawn()) return own;
    Matrix all = Matrix::Identity(std::ssize(names_), std::ssize(names_));
    all.topLeftCorner(size_.p, size_.p) = own;
    return all;
  };
}

std::function<Matrix(Index, Random&)> Predictors::sampler(const Indices& columns) const {
  // Beyond this, a matrix among the columns costs more than drawing whole rows.
  constexpr std::size_t kFewColumns = 200;
  const bool few = columns.size() <= kFewColumns;
  return [this, columns, few, own = few ? covariance_.among(columns) : covariance_](
             Index rows, Random& random) {
    Matrix x = own.draw(rows, random);
    if (!few) x = x(Eigen::indexing::all, columns).eval();
    margins_.apply(x, columns, sds_, random);
    return x;
  };
}

}  // namespace hdsim
