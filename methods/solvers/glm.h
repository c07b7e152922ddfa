#pragma once

#include <vector>

#include "methods/core/result.h"
#include "methods/core/wald.h"
#include "methods/kernels/design.h"
#include "methods/kernels/inverse_factor.h"

namespace hdsim {

/// The rows of an unpenalised regression. Its columns are standardised as in the whole design.
struct RegressionSample {
  /// `counts` says how often each row counts; empty means once.
  RegressionSample(const Design& whole, Family model, const Vector& all_y, Indices row_numbers,
                   const Vector& counts = {}, bool with_intercept = true,
                   const Vector& all_offset = {});
  /// These rows of the data, with its offset.
  RegressionSample(const Design& whole, const Dataset& data, Indices row_numbers);
  /// All rows.
  RegressionSample(const Design& whole, const Dataset& data);

  /// The model matrix, padded, with the intercept first if there is one.
  [[nodiscard]] Matrix model_matrix(const Indices& columns) const;
  [[nodiscard]] Index first_slope() const { return intercept ? 1 : 0; }

  const Design* design;
  Family family;
  Indices rows;
  Vector y;        // Padded.
  Vector weights;  // Padded.
  Vector offset;   // Padded, or empty. A Gaussian response has had its offset subtracted.
  bool intercept;
};

struct GlmFit {
  /// One per column of the model matrix; NaN, with a flag, where the estimate does not exist.
  Vector coefficients{};
  std::vector<Flags> flags{};
  /// Independent columns that span the model. Empty if nothing could be estimated.
  Indices basis{};
  InverseFactor information{};  ///< Over the basis.
  /// Padded. Rows that are fitted perfectly in the limit have lost their weight.
  Vector weights{}, predictor{}, residual{}, variance{};
  bool failed = false;
};

/// Maximum likelihood by damped Newton steps. Where only some rows are separated, the coefficients
/// that the other rows determine are still estimated.
GlmFit fit_glm(const RegressionSample& sample, const Matrix& model_matrix);

double deviance(const RegressionSample& sample, const GlmFit& fit);

/// The Gaussian noise variance from a residual sum of squares: 0 for an exact fit, NaN with no
/// degrees of freedom.
double residual_variance(const RegressionSample& sample, double squares, double df);

/// Whether least squares on these columns leaves a Gaussian response any residual. If not, a
/// penalised fit's residual is shrinkage and not noise.
bool leaves_noise(const Design& design, const Vector& y, const Indices& columns);

struct ModelEstimate {
  JointEstimate slopes{};  ///< On the original scale, with the model-based covariance.
  std::vector<Flags> flags{};
  double intercept = kMissing;
  double intercept_se = kMissing;
};

/// The coefficients of `reported` in the regression on them and on `adjusted_for`.
ModelEstimate estimate_jointly(const RegressionSample& sample, const Indices& reported,
                               const Indices& adjusted_for);

/// The intercept on the original scale, given the slopes' columns.
double original_intercept(const Design& design, const Indices& columns, const Vector& coefficients);

}  // namespace hdsim
