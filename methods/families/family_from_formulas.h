#pragma once

#include <array>

#include "methods/families/family.h"
#include "methods/kernels/exponential.h"
#include "methods/kernels/simd.h"

namespace hdsim {

/// A mean is kept this far from the edge of its range, so that its link is finite.
inline constexpr double kEdgeOfMean = 1e-5;

/// Makes a family's functions of whole vectors from two of its own: `unit_deviance` of one row, and
/// a template `evaluate_rows` for both precisions. No call inside a loop over rows is then virtual.
template <typename Formulas>
class FamilyFromFormulas : public ResponseFamily {
 public:
  using ResponseFamily::ResponseFamily;

  [[nodiscard]] double deviance(const Eigen::Ref<const Vector>& y,
                                const Eigen::Ref<const Vector>& predictor,
                                const Vector& weights) const final {
    double sum = 0;
    for (Index i = 0; i < y.size(); ++i) {
      const double weight = weights.size() == 0 ? 1 : weights[i];
      if (weight > 0) sum += weight * Formulas::unit_deviance(y[i], predictor[i]);
    }
    return sum;
  }

  void evaluate(const Vector& y, const Vector& predictor, const Vector& weights, Vector& residual,
                Vector& variance) const final {
    Formulas::evaluate_rows(y, predictor, weights, residual, variance);
  }

  void evaluate(const VectorOf<float>& y, const VectorOf<float>& predictor,
                const VectorOf<float>& weights, VectorOf<float>& residual,
                VectorOf<float>& variance) const final {
    Formulas::evaluate_rows(y, predictor, weights, residual, variance);
  }
};

template <std::size_t Count, typename Real>
void exponentiate_packs(const Real* from, Real sign, Real* to) {
  std::array<PackOf<Real>, Count> packs{};
  for (std::size_t k = 0; k < Count; ++k) packs[k] = sign * load(from + k * kLanesOf<Real>);
  exponentiate<Real>(packs);
  for (std::size_t k = 0; k < Count; ++k) store(to + k * kLanesOf<Real>, packs[k]);
}

/// out = exp(sign * values), for padded vectors.
template <typename Real>
void exponentiate_all(const VectorOf<Real>& values, Real sign, VectorOf<Real>& out) {
  Index first = 0;
  for (; first + 4 * kLanesOf<Real> <= values.size(); first += 4 * kLanesOf<Real>)
    exponentiate_packs<4>(values.data() + first, sign, out.data() + first);
  for (; first < values.size(); first += kLanesOf<Real>)
    exponentiate_packs<1>(values.data() + first, sign, out.data() + first);
}

}  // namespace hdsim
