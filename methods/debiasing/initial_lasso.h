#pragma once

// The lasso whose bias the de-biasing methods correct.

#include "methods/solvers/cross_validation.h"
#include "methods/solvers/working_model.h"

namespace hdsim {

/// The lasso in the response's own family. The usual rule is `minimum`.
TunedFit family_lasso(Subdesign& all, const Dataset& data, const Lambda& lambda, Seed seed);

/// Whether that is the lasso that is corrected, and not a second one of the working model.
bool keeps_first_lasso(const Dataset& data);

/// One coefficient for each column, on the scale of the design's own matrix.
Vector dense_coefficients(const SparseFit& fit, const Design& design);

/// Zero, which is flagged, if the lasso's columns can fit the response exactly.
double noise_sd(const Design& design, const Response& response, const Vector& residual,
                const SparseFit& fit);

/// The lasso of a linear model, or of the linear model that approximates a GLM. Its members refer
/// to one another, so it stays where it was made.
struct InitialLasso {
  InitialLasso(const Dataset& data, const Lambda& lambda, Seed seed);
  InitialLasso(const InitialLasso&) = delete;
  InitialLasso& operator=(const InitialLasso&) = delete;
  ~InitialLasso() = default;

  Design original;
  Subdesign original_rows;
  /// Where a GLM is linearised. It is empty for a Gaussian response.
  TunedFit expansion;
  WorkingModel model;
  /// Of the model's columns, to which the rest belong.
  Design design;
  TunedFit tuned;
  Vector coefficients;
  Vector residual;
  double sigma = 1;
};

}  // namespace hdsim
