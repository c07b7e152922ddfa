#include "methods/solvers/partial_regressions.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <optional>
#include <span>

#include "methods/families/family.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/added_column_batch.h"
#include "methods/solvers/cox_partial_regressions.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// What is left of a column is found as a difference of squares, which loses more digits than the
// selected model's own factor does. So the limit is ten times the one that fit_glm uses.
constexpr double kCollinearShare = 1e-9;

// In single precision that difference is trusted only while it keeps this share of the squares.
constexpr float kLeastSingleShare = 0.05F;

enum class Extras { none, deviances, variances };

class PartialFitter {
 public:
  PartialFitter(const Regression& regression, const Indices& selected, const ColumnTiles& tiles,
                Extras extras)
      : regression_(&regression),
        tiles_(&tiles),
        with_deviances_(extras == Extras::deviances),
        with_variances_(extras == Extras::variances),
        model_(regression.model_matrix(selected)),
        base_(fit_glm(regression, model_)),
        rank_(std::ssize(base_.basis)),
        selected_(&selected),
        is_selected_(regression.design->columns()) {
    for (const Index j : selected) is_selected_[j] = true;
    const Vector missing = Vector::Constant(std::ssize(tiles.columns()), kMissing);
    fits_ = {.estimates = missing, .flags = std::vector<Flags>(missing.size()), .rank = rank_};
    if (with_deviances_) fits_.deviances = fits_.standard_errors = missing;
    if (with_variances_) fits_.variances = missing;
    if (base_.failed) {
      fits_.flags.assign(fits_.flags.size(), base_.flags[0]);
      fits_.intercept_flags = base_.flags[0];
      return;
    }
    if (regression.response.has_intercept())
      fits_.intercept = original_intercept(*regression.design, selected, base_.coefficients);
    if (regression.response.has_intercept() && std::isnan(fits_.intercept)) {
      for (const Flags flags : base_.flags) fits_.intercept_flags.add(flags);
    }
    prepare();
  }

  /// `room` has an entry for each row of the sample.
  void add_tile(Index number, Lanes* room) {
    if (base_.failed || (single_probes_.size() > 0 && fit_tile_in_single(number))) return;
    fit_tile(number, room);
  }

  PartialFits finish() { return std::move(fits_); }

 private:
  void prepare() {
    const Index n = std::ssize(regression_->rows);
    Matrix orthonormal = Matrix::Zero(n, rank_);
    add_outer_product(model_(Eigen::seqN(0, n), base_.basis), base_.information.lower(),
                      orthonormal);
    probes_.resize(rank_ + 2, n);
    probes_.topRows(rank_) = orthonormal.transpose() * base_.variance.head(n).asDiagonal();
    probes_.row(rank_) = base_.residual.head(n);
    probes_.row(rank_ + 1) = base_.variance.head(n);
    total_variance_ = base_.variance.sum();
    products_.resize(rank_ + 2);
    if (with_deviances_ || with_variances_) {
      base_deviance_ = deviance(*regression_, base_);
      base_covariance_ = base_.information.inverse();
    }
    if (!regression_->response.family().linear) batch_.emplace(*regression_, base_, orthonormal);
    if (batch_ || with_deviances_ || with_variances_ || !tiles_->has_singles()) return;
    // The response's units may lie beyond single precision's range.
    residual_unit_ = std::max(probes_.row(rank_).cwiseAbs().maxCoeff(), 1e-300);
    single_probes_ = probes_.cast<float>();
    single_probes_.row(rank_) = (probes_.row(rank_) / residual_unit_).cast<float>();
    single_products_.resize(rank_ + 2);
  }

  // Returns false, with nothing done, if any of the tile's columns needs more care.
  bool fit_tile_in_single(Index number) {
    const Index first = number * Lanes::kWidth;
    if (first + Lanes::kWidth > fits_.estimates.size() || holds_selected(first)) return false;
    const FloatPack squares =
        tiles_->multiply(number, regression_->rows, single_probes_, single_products_.data());
    FloatPack left = squares;
    for (Index k = 0; k < rank_; ++k) left -= single_products_[k] * single_products_[k];
    const FloatPack sums = single_products_[rank_ + 1];
    const FloatPack spread = squares - static_cast<float>(1 / total_variance_) * sums * sums;
    const FloatPack least = kLeastSingleShare * squares + 1e-20F;
    if (lane_bits(~((left > least) & (spread > least))) != 0) return false;
    const FloatPack slopes = single_products_[rank_] / left;
    const Lanes& inverse_scales = tiles_->inverse_scales(number);
    for (Index lane = 0; lane < Lanes::kWidth; ++lane)
      fits_.estimates[first + lane] = residual_unit_ * slopes[lane] * inverse_scales[lane];
    return true;
  }

  void fit_tile(Index number, Lanes* tile) {
    // Only the iterations of a GLM need the rows side by side.
    const Lanes squares =
        batch_ ? tiles_->gather(number, regression_->rows, base_.variance.data(), tile)
               : tiles_->multiply(number, regression_->rows, probes_, products_.data());
    if (batch_) multiply_tile(probes_, tile, products_.data());
    Lanes left = squares;
    for (Index k = 0; k < rank_; ++k) left -= products_[k] * products_[k];
    const Lanes& score = products_[rank_];
    const Lanes spread =
        squares - (1 / total_variance_) * (products_[rank_ + 1] * products_[rank_ + 1]);
    const Lanes least = kCollinearShare * squares;
    const Index first = number * Lanes::kWidth;
    if (batch_) {
      Lanes inverse_length;
      for (Index lane = 0; lane < Lanes::kWidth; ++lane) {
        const bool distinct = left[lane] > AddedColumnBatch::kLeastShare * squares[lane];
        inverse_length.set(lane, distinct ? 1 / std::sqrt(left[lane]) : 0);
      }
      batch_->fit(tile, products_.data(), inverse_length, score);
    }
    for (Index lane = 0; lane < std::min(Lanes::kWidth, fits_.estimates.size() - first); ++lane) {
      const Index entry = first + lane;
      const Index column = tiles_->columns()[entry];
      if (is_selected_[column]) {
        report_selected(entry, place(column));
      } else if (!(spread[lane] > least[lane] && left[lane] > least[lane])) {
        const bool rows_lost =
            (base_.weights != regression_->response.weights() || barely_finite()) &&
            !regression_->design->constant(column);
        fits_.flags[entry].add(rows_lost                    ? Flag::separation
                               : spread[lane] > least[lane] ? Flag::collinear
                                                            : Flag::constant);
      } else if (!batch_) {
        fits_.estimates[entry] = score[lane] / left[lane];
        if (with_deviances_)
          report_gaussian(entry, base_deviance_ - score[lane] * score[lane] / left[lane], rank_ + 1,
                          1 / left[lane]);
      } else if (batch_->converged(lane)) {
        fits_.estimates[entry] = batch_->estimate(lane);
        if (with_deviances_) fits_.deviances[entry] = batch_->deviance(lane);
      } else {
        fit_straggler(entry, column);
      }
      const double scale = regression_->design->scaling(column).scale;
      fits_.estimates[entry] /= scale;
      if (with_deviances_) fits_.standard_errors[entry] /= scale;
      if (with_variances_ && !std::isnan(fits_.estimates[entry]))
        fits_.variances[entry] = model_variance(column, score[lane], left[lane]) / (scale * scale);
    }
  }

  // A selected column's place in the model matrix.
  [[nodiscard]] Index place(Index column) const {
    return regression_->first_slope() + position_of(*selected_, column);
  }

  [[nodiscard]] bool holds_selected(Index first) const {
    const Index* columns = &tiles_->columns()[first];
    return std::any_of(columns, columns + Lanes::kWidth, [&](Index j) { return is_selected_[j]; });
  }

  // A weak penalty keeps a separated fit finite, but leaves most of its rows with no weight.
  [[nodiscard]] bool barely_finite() const {
    const Index n = std::ssize(regression_->rows);
    return regression_->response.has_pseudo_observations() &&
           base_.variance.head(n).minCoeff() < kCollinearShare;
  }

  [[nodiscard]] double model_variance(Index column, double score, double left) const {
    const bool selected = is_selected_[column];
    const Index b = selected ? position_of(base_.basis, place(column)) : 0;
    const double unit = selected ? base_covariance_(b, b) : 1 / left;
    if (batch_) return unit;
    const double squares = base_deviance_ - (selected ? 0 : score * score / left);
    const Index df = std::ssize(regression_->rows) - rank_ - (selected ? 0 : 1);
    return df > 0 ? unit * std::max(squares, 0.0) / static_cast<double>(df) : kMissing;
  }

  void report_selected(Index entry, Index place) {
    fits_.estimates[entry] = base_.coefficients[place];
    fits_.flags[entry] = base_.flags[place];
    if (!with_deviances_ || base_.flags[place].any()) return;
    fits_.deviances[entry] = base_deviance_;
    const Index b = position_of(base_.basis, place);
    if (!batch_) report_gaussian(entry, base_deviance_, rank_, base_covariance_(b, b));
  }

  void report_gaussian(Index entry, double squares, Index rank, double unit_variance) {
    fits_.deviances[entry] = std::max(squares, 0.0);
    const double df = regression_->response.count() - static_cast<double>(rank);
    fits_.standard_errors[entry] =
        std::sqrt(residual_variance(*regression_, squares, df) * unit_variance);
  }

  void fit_straggler(Index entry, Index column) {
    Matrix extended(model_.rows(), model_.cols() + 1);
    extended << model_, regression_->model_matrix({column}).rightCols(1);
    const GlmFit fit = fit_glm(*regression_, extended);
    fits_.estimates[entry] = fit.coefficients[model_.cols()];
    fits_.flags[entry] = fit.flags.back();
    if (!with_deviances_ || fit.flags.back().has(Flag::not_converged)) return;
    fits_.deviances[entry] = fit.failed ? 0 : deviance(*regression_, fit);
  }

  const Regression* regression_;
  const ColumnTiles* tiles_;
  bool with_deviances_;
  bool with_variances_;
  Matrix model_;
  GlmFit base_;
  Index rank_;
  const Indices* selected_;
  std::vector<bool> is_selected_;
  Matrix probes_;  // The weighted basis, the residual and the weights: one product serves all.
  double total_variance_ = 0;
  double base_deviance_ = 0;
  Matrix base_covariance_;
  std::vector<Lanes> products_;
  MatrixOf<float> single_probes_;  // Empty unless single precision is used.
  std::vector<FloatPack> single_products_;
  double residual_unit_ = 1;
  std::optional<AddedColumnBatch> batch_;
  PartialFits fits_;
};

std::vector<PartialFits> fit_in_one_pass(std::span<const Regression> regressions,
                                         std::span<const Indices> selections,
                                         const ColumnTiles& tiles, Extras extras) {
  std::vector<PartialFits> fits;
  if (regressions[0].response.family().survival) {
    for (std::size_t k = 0; k < regressions.size(); ++k)
      fits.push_back(cox_partial_regressions(regressions[k], selections[k], tiles.columns(),
                                             extras == Extras::deviances));
    return fits;
  }
  // A fitter points into itself, so it must not move.
  std::deque<PartialFitter> fitters;
  std::vector<Lanes> room;
  for (std::size_t k = 0; k < regressions.size(); ++k) {
    fitters.emplace_back(regressions[k], selections[k], tiles, extras);
    room.resize(std::max(room.size(), regressions[k].rows.size()));
  }
  for (Index number = 0; number < tiles.count(); ++number) {
    check_cancelled();
    for (PartialFitter& fitter : fitters) fitter.add_tile(number, room.data());
  }
  for (PartialFitter& fitter : fitters) fits.push_back(fitter.finish());
  return fits;
}

}  // namespace

PartialFits partial_regressions(const Regression& regression, const Indices& selected,
                                const ColumnTiles& tiles, bool with_deviances) {
  return std::move(fit_in_one_pass({&regression, 1}, {&selected, 1}, tiles,
                                   with_deviances ? Extras::deviances : Extras::none)[0]);
}

std::vector<PartialFits> partial_regressions(const std::vector<Regression>& regressions,
                                             const std::vector<Indices>& selections,
                                             const ColumnTiles& tiles, bool with_variances) {
  return fit_in_one_pass(regressions, selections, tiles,
                         with_variances ? Extras::variances : Extras::none);
}

}  // namespace hdsim
