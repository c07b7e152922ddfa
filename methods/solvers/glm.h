#pragma once

#include <vector>

#include "methods/core/result.h"
#include "methods/core/wald.h"
#include "methods/data/design.h"
#include "methods/data/resampling.h"
#include "methods/data/response.h"
#include "methods/kernels/inverse_factor.h"

namespace hdsim {

/// The rows of an unpenalised regression. Its columns are standardised as in the whole design.
struct Regression {
  /// `all` covers every row of the design. `counts` is as in Response::on.
  Regression(const Design& whole, const Response& all, Indices row_numbers,
             const Vector& counts = {});
  /// All rows.
  Regression(const Design& whole, Response all);
  Regression(const Design& whole, const Dataset& data) : Regression(whole, Response(data)) {}

  /// The model matrix, padded, with the intercept first if there is one.
  [[nodiscard]] Matrix model_matrix(const Indices& columns) const;
  [[nodiscard]] Index first_slope() const { return response.has_intercept() ? 1 : 0; }

  const Design* design;
  Indices rows;
  Response response;  ///< On those rows.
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
/// that the other rows determine are still estimated. Survival times are handed to fit_cox.
GlmFit fit_glm(const Regression& regression, const Matrix& model_matrix);

/// Flags a column that the basis spans, and the columns that it depends on. `cross` holds their
/// products with it, and is overwritten.
void flag_dependence(Index column, Flag cause, Vector& cross, GlmFit& fit);

double deviance(const Regression& regression, const GlmFit& fit);

/// The Gaussian noise variance from a residual sum of squares: 0 for an exact fit, NaN with no
/// degrees of freedom.
double residual_variance(const Regression& regression, double squares, double df);

/// Whether least squares on these columns leaves a Gaussian response any residual. If not, a
/// penalised fit's residual is shrinkage and not noise.
bool leaves_noise(const Design& design, const Response& response, const Indices& columns);

/// Asks for standard errors that allow for clusters and sampling weights.
struct RobustErrors {
  Units clusters;
  /// In place of the jackknife, which is larger and covers better in small samples.
  bool sandwich = false;
};

struct ModelEstimate {
  JointEstimate slopes{};  ///< On the original scale.
  std::vector<Flags> flags{};
  double intercept = kMissing;
  double intercept_se = kMissing;
  Vector intercept_covariances{};  ///< With each slope.
};

/// The coefficients of `reported` in the regression on them and on `adjusted_for`. Their
/// covariance is the model's, unless a `robust` one is asked for.
ModelEstimate estimate_jointly(const Regression& regression, const Indices& reported,
                               const Indices& adjusted_for, const RobustErrors* robust = nullptr);

/// The intercept on the original scale, given the slopes' columns.
double original_intercept(const Design& design, const Indices& columns, const Vector& coefficients);

}  // namespace hdsim
