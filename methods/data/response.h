#pragma once

#include <memory>
#include <utility>

#include "methods/core/dataset.h"
#include "methods/data/curvature.h"
#include "methods/data/risk_sets.h"
#include "methods/families/family.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/kernels/kernels.h"

namespace hdsim {

/// What a fit is to explain on some rows: the response, with its offset and the rows' weights. It
/// owns the loss, so solvers ask it for gradients and information, and never read y for those.
///
/// The offset of a linear family is subtracted from y at once, so such a response never has one.
/// For survival times, y is the status, and the times are known only through their risk sets.
class Response {
 public:
  Response() = default;
  /// An empty offset means none, and empty weights are all 1.
  explicit Response(const Vector& y, Family kind = Family::gaussian, const Vector& offset = {},
                    const Vector& weights = {});
  /// The data's weights are rescaled to a mean of 1.
  explicit Response(const Dataset& data);

  /// The response on some of its rows. `counts` says how often a resample drew each; empty means
  /// once.
  [[nodiscard]] Response on(const Indices& rows, const Vector& counts = {}) const;
  /// The response centred, for a linear model that is then fitted with no intercept.
  [[nodiscard]] Response without_intercept() const;
  /// Takes other values of y on the same rows.
  void set_y(const Vector& y);
  /// Adds to the offset. An empty vector adds nothing.
  void add_offset(const Vector& offset);
  /// Gives each row of a binary response this many more observations, half of them successes, in
  /// place of any that it was given before.
  void set_pseudo_observations(const Vector& observed, const Eigen::ArrayXd& amounts);
  /// Rescales a sample's own weights to a mean of 1, as a penalty needs.
  void rescale_weights();
  /// Takes a label for each row, which dependent rows share.
  void set_clusters(Indices clusters) { clusters_ = std::move(clusters); }
  /// Must be called before `evaluate` in single precision.
  void prepare_single_precision();

  [[nodiscard]] Family kind() const { return kind_; }
  [[nodiscard]] const ResponseFamily& family() const { return *family_; }
  [[nodiscard]] Index rows() const { return rows_; }
  /// The number of observations, in which a row that was drawn twice counts twice.
  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] bool has_intercept() const { return has_intercept_; }
  [[nodiscard]] bool has_offset() const { return offset_.size() > 0; }
  [[nodiscard]] bool has_pseudo_observations() const { return has_pseudo_observations_; }
  [[nodiscard]] auto y() const { return y_.head(rows_); }
  /// What each row's loss is multiplied by, padded.
  [[nodiscard]] const Vector& weights() const { return weights_; }
  /// Empty if the rows are independent.
  [[nodiscard]] const Indices& clusters() const { return clusters_; }
  /// The weighted sum of squares of y about its mean.
  [[nodiscard]] double total_squares() const;

  /// A predictor of the columns alone, padded or not, with the offset added.
  [[nodiscard]] Vector with_offset(Vector predictor) const;
  /// A first guess at the intercept, which is exact if there is no offset.
  [[nodiscard]] double first_intercept(const Vector& weights) const;

  // Below, a predictor includes the offset. A fit that has dropped rows passes its own weights.

  /// Sets the loss's downhill gradient in each row's predictor, and its curvature. All are padded.
  void evaluate(const Vector& predictor, const Vector& weights, Vector& residual,
                Vector& variance) const {
    family_->evaluate(y_, predictor, weights, residual, variance);
  }
  void evaluate(const Vector& predictor, Vector& residual, Vector& variance) const {
    evaluate(predictor, weights_, residual, variance);
  }
  void evaluate(const VectorOf<float>& predictor, VectorOf<float>& residual,
                VectorOf<float>& variance) const {
    family_->evaluate(single_y_, predictor, single_weights_, residual, variance);
  }
  /// The form of `evaluate` that also serves survival times. The response must outlive its use.
  void evaluate(const Vector& predictor, Vector& residual, Curvature& curvature) const;
  void evaluate(const VectorOf<float>& predictor, VectorOf<float>& residual,
                BasicCurvature<float>& curvature) const {
    curvature.variance.resize(residual.size());
    evaluate(predictor, residual, curvature.variance);
  }
  /// For survival times only. The response must outlive the result.
  [[nodiscard]] PartialLikelihood partial_likelihood(const Vector& predictor) const;
  [[nodiscard]] double deviance(const Vector& predictor, const Vector& weights) const;
  [[nodiscard]] double deviance(const Vector& predictor) const {
    return deviance(predictor, weights_);
  }
  /// Factors the information of these padded columns, at the `variance` that `evaluate` gave.
  /// Returns false if the information is singular.
  bool information(ColumnList columns, const Vector& variance, InverseFactor& factor) const;
  /// The mean deviance of some rows that a fit has not seen, whose predictor lacks the offset.
  [[nodiscard]] double held_out_loss(Vector predictor, const Indices& rows) const;
  /// A few rows have poor risk sets of their own. So for survival times the loss is what they add
  /// to that of the training rows, for each of their events. `predictor` covers all rows, and
  /// lacks the offset.
  [[nodiscard]] double added_loss(const Vector& predictor, const Indices& training,
                                  const Indices& held_out) const;
  /// What the mean loss of some rows counts for: their weight, or for survival times their events'.
  [[nodiscard]] double loss_weight(const Indices& rows) const;

  /// New values of y from the family, with a variance of 1 if it is linear.
  [[nodiscard]] Vector draw(const Vector& predictor, Random& random) const;

 private:
  Family kind_ = Family::gaussian;
  const ResponseFamily* family_ = &gaussian_family();
  Index rows_ = 0;
  double count_ = 0;
  bool has_intercept_ = true;
  bool has_pseudo_observations_ = false;
  bool has_own_weights_ = false;
  Vector y_, weights_;  // Both are padded.
  Vector offset_;
  VectorOf<float> single_y_, single_weights_;
  std::shared_ptr<const RiskSets> risk_sets_;
  Indices clusters_;
};

}  // namespace hdsim
