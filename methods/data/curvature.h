#pragma once

#include <optional>
#include <type_traits>

#include "methods/core/matrix.h"
#include "methods/data/partial_likelihood.h"

namespace hdsim {

/// The second derivatives of a loss in the rows' predictors, as Response::evaluate leaves them. A
/// solver that uses only these two products serves survival times as well as a GLM.
template <typename Real>
struct BasicCurvature {
  /// Sets `out` to the second derivatives times a column. Both are padded.
  void weigh(const Real* column, VectorOf<Real>& out) const {
    if constexpr (std::is_same_v<Real, double>) {
      if (partial) return partial->weigh(column, out.data());
    }
    out = variance.cwiseProduct(Eigen::Map<const VectorOf<Real>>(column, variance.size()));
  }

  /// The second derivative along a change in the predictors.
  [[nodiscard]] Real along(const VectorOf<Real>& change) const {
    if constexpr (std::is_same_v<Real, double>) {
      if (partial) return partial->information(change.data());
    }
    return variance.dot(change.cwiseAbs2());
  }

  /// A GLM's are the diagonal matrix of these.
  VectorOf<Real> variance{};
  std::optional<PartialLikelihood> partial{};
};

using Curvature = BasicCurvature<double>;

}  // namespace hdsim
