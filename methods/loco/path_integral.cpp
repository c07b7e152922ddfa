#include "methods/loco/path_integral.h"

#include <algorithm>
#include <cmath>

#include "methods/kernels/simd.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// The mean of |line|^s over a stretch where the line runs from a to b.
double mean_power(double a, double b, double s) {
  const double low = std::min(std::abs(a), std::abs(b));
  const double high = std::max(std::abs(a), std::abs(b));
  if (high == 0) return 0;
  if (a * b < 0) return (std::pow(high, s + 1) + std::pow(low, s + 1)) / ((s + 1) * (high + low));
  if (high - low < 1e-6 * high) return std::pow((high + low) / 2, s);
  return (std::pow(high, s + 1) - std::pow(low, s + 1)) / ((s + 1) * (high - low));
}

}  // namespace

PathIntegral::PathIntegral(const std::vector<PathNorm>& norms, Index size)
    : norms_(&norms),
      integrals_(Matrix::Zero(padded(size), std::ssize(norms))),
      last_(Vector::Zero(padded(size))),
      present_(last_) {
  for (const PathNorm& norm : norms)
    require(norm.s > 0 && norm.t > 0, "the norm's s and t must be above 0");
}

void PathIntegral::add(double lambda, const Eigen::Ref<const Vector>& difference) {
  const double width = std::isnan(last_lambda_) ? 0 : std::abs(last_lambda_ - lambda);
  used_ = difference.size();
  const Index length = padded(used_);
  double* present = present_.data();
  std::copy_n(difference.data(), used_, present);
  for (Index k = 0; k < integrals_.cols(); ++k) {
    double* integral = integrals_.col(k).data();
    const auto update = [&, last = last_.data()](const auto& updated) {
      for (Index j = 0; j < length; j += kLanes)
        store(integral + j, updated(load(integral + j), load(last + j), load(present + j)));
    };
    const double s = (*norms_)[k].s;
    if (std::isinf(s)) {
      update([](Pack most, Pack, Pack b) { return larger(most, absolute(b)); });
    } else if (s == 1) {
      // The second term removes what a trapezium would count twice where the sign changes.
      update([width](Pack sum, Pack a, Pack b) {
        const Pack sizes = absolute(a) + absolute(b);
        return sum + width * (sizes / 2 - larger(-a * b, Pack{}) / larger(sizes, Pack{} + 1e-300));
      });
    } else if (s == 2) {
      update([third = width / 3](Pack sum, Pack a, Pack b) {
        return sum + third * (a * a + a * b + b * b);
      });
    } else {
      for (Index j = 0; j < used_; ++j) integral[j] += width * mean_power(last_[j], present[j], s);
    }
  }
  last_.swap(present_);
  last_lambda_ = lambda;
}

std::vector<double> PathIntegral::values() const {
  std::vector<double> values;
  for (Index k = 0; k < integrals_.cols(); ++k) {
    const auto [s, t] = (*norms_)[k];
    const double root = std::isinf(s) ? 1 : 1 / s;
    const auto integral = integrals_.col(k).head(used_).array();
    if (std::isinf(t)) {
      values.push_back(integral.size() == 0 ? 0 : std::pow(integral.maxCoeff(), root));
    } else {
      values.push_back(std::pow(s == t ? integral.sum() : integral.pow(t * root).sum(), 1 / t));
    }
  }
  return values;
}

}  // namespace hdsim
