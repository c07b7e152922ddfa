#pragma once

#include "methods/core/seed.h"
#include "methods/loco/loco.h"
#include "methods/solvers/path_solver.h"

namespace hdsim {

/// Throws InputError if the data do not allow the first fit that the options ask for.
void validate_initial_fit(const Dataset& data, const LocoTestOptions& options);

/// The source of the LOCO test's bootstrap responses. It is usually the adaptive lasso (Zou 2006)
/// or adaptive elastic net, with both stages tuned by cross-validation.
class NullModel {
 public:
  NullModel(Subdesign& all, const Dataset& data, const LocoTestOptions& options, Seed seed);

  [[nodiscard]] const SparseFit& fit() const { return fit_; }

  /// The fitted predictor with the tested coefficients at their null values, which are part of
  /// the response's offset.
  [[nodiscard]] Vector null_predictor(Subdesign& all, const Indices& tested,
                                      const Response& response) const;

  /// Resamples the centred residuals for a Gaussian response; otherwise draws from the family.
  [[nodiscard]] Vector draw(const Response& response, const Vector& predictor, Seed seed) const;

 private:
  SparseFit fit_;
  Vector residuals_;
};

}  // namespace hdsim
