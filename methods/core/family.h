#pragma once

#include <string_view>

#include "methods/core/simd.h"

namespace hdsim {

class Random;

std::string_view family_name(Family family);

/// The linear predictor with this mean; finite even for a mean at the edge of its range.
double link(Family family, double mean);
double inverse_link(Family family, double predictor);
double unit_deviance(Family family, double y, double predictor);

/// A binomial or Poisson response with this linear predictor.
double draw_discrete(Family family, double predictor, Random& random);

/// Sets y - mean and the variance function, each times the row's weight. All vectors are padded.
template <typename Real>
void evaluate_family(Family family, const VectorOf<Real>& y, const VectorOf<Real>& predictor,
                     const VectorOf<Real>& weights, VectorOf<Real>& residual,
                     VectorOf<Real>& variance);

}  // namespace hdsim
