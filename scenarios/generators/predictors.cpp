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
  offset_ = file_offset_;
  for (Index k = 0; k < std::ssize(offset_) && !all_columns; ++k) {
    offset_[k] = size_.p - std::ssize(offset_) + k;
    names_[offset_[k]] = file_->data.names[file_offset_[k]];
  }
  if (has_exposure) read_exposure(data);
  shares_file_ = whole_file && !has_exposure;
  if (fixed_seed_ || shares_file_) cache_ = files.design_cache(key_);
}

void Predictors::read_file(Options& data, FileCache& files) {
  file_ = files.data_file(data, "design", {.response_use = DataFileOptions::Response::ignored});
  const Matrix& x = file_->data.x;
  file_offset_ = data.columns("offset", file_->data.names);
  const auto sample_size = [&](const char* key, Index least, Index whole, const char* unit) {
    const Index size = data.integer(key, least, kMostEntries).value_or(whole);
    if (size > whole) data.fail(key, fmt::format("the design's file has only {} {}", whole, unit));
    return size;
  };
  size_ = {sample_size("n", 3, x.rows(), "rows"),
           sample_size("p", 1 + std::ssize(file_offset_), x.cols(), "predictors")};
  key_ = "file " + content_key(x);
  if (size_.n < x.rows() || size_.p < x.cols())
    key_ += fmt::format("; sample {} x {}", size_.n, size_.p);
  if (!file_offset_.empty()) key_ += fmt::format("; offset {}", fmt::join(file_offset_, " "));
}

void Predictors::read_distribution(Options& data, FileCache& files, TruthSeed& truth_seed) {
  size_ = read_size(data);
  covariance_ = Covariance(data, size_.p, files, truth_seed);
  for (Index j = 0; j < size_.p; ++j) sds_.push_back(covariance_.sd(j));
  margins_ = Margins(data, size_.p, truth_seed);
  key_ = fmt::format("{} x {}; {}; {}", size_.n, size_.p, covariance_.key(), margins_.key());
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

double Predictors::mean_exposure() const {
  return exposure_.empty() ? 1 : (exposure_[0] + exposure_[1]) / 2;
}

Indices Predictors::file_columns(Seed seed) const {
  const Index total = file_->data.x.cols();
  return size_.p == total ? first_indices(total)
                          : sample_in_order(size_.p, total, file_offset_, seed.with("columns"));
}

Matrix Predictors::draw_columns(Seed seed, Index rows) const {
  if (file_) {
    const Matrix& x = file_->data.x;
    return x(sample_in_order(rows, x.rows(), {}, seed.with("rows")), file_columns(seed));
  }
  Random random(seed.with("design"));
  Matrix x = covariance_.draw(rows, random);
  margins_.apply(x, first_indices(size_.p), sds_, random);
  return x;
}

Dataset Predictors::with_exposure(Matrix x, Seed seed) const {
  Dataset data{.x = std::move(x), .names = names_};
  if (exposure_.empty()) return data;
  data.x.conservativeResize(Eigen::NoChange, size_.p + 1);
  Random random(seed.with("exposure"));
  for (double& value : data.x.col(size_.p))
    value = std::log(exposure_[0] + (exposure_[1] - exposure_[0]) * random.uniform());
  return data;
}

Dataset Predictors::draw(Seed seed) const {
  if (shares_file_)
    return {.names = names_, .design_cache = cache_, .columns = view_of(file_->data.x)};
  seed = fixed_seed_.value_or(seed);
  Dataset data = with_exposure(draw_columns(seed, size_.n), seed);
  data.design_cache = cache_;
  return data;
}

Dataset Predictors::draw_others(Seed seed, Index count) const {
  const Seed own = seed.with("test");
  if (!file_) return with_exposure(draw_columns(own, count), own);
  // A replicate has the first n rows of this permutation.
  seed = fixed_seed_.value_or(seed);
  const Indices order = Random(seed.with("rows")).permutation(file_->data.x.rows());
  const Indices rows(order.begin() + size_.n, order.begin() + size_.n + count);
  return with_exposure(file_->data.x(rows, file_columns(seed)), own);
}

std::function<Matrix()> Predictors::normal_covariance() const {
  if (file_ || margins() != Margins::Kind::normal) return {};
  return [this] { return covariance_.matrix(first_indices(size_.p)); };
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
