#include "methods/core/distributions.h"

#include <cmath>
#include <numbers>

#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>

#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {

double normal_cdf(double z) { return 0.5 * std::erfc(-z / std::numbers::sqrt2); }

double upper_quantile(double probability, double df) {
  using boost::math::complement;
  if (std::isinf(df)) return boost::math::quantile(complement(boost::math::normal(), probability));
  return boost::math::quantile(complement(boost::math::students_t(df), probability));
}

double two_sided_p_value(double statistic, double df) {
  if (std::isinf(df) || !std::isfinite(statistic)) return 2 * normal_cdf(-std::abs(statistic));
  return 2 * cdf(boost::math::students_t(df), -std::abs(statistic));
}

double wald_p_value(double statistic, double restrictions, double df) {
  using boost::math::complement;
  if (!std::isfinite(statistic) || statistic < 0) return kMissing;
  if (std::isinf(df)) return cdf(complement(boost::math::chi_squared(restrictions), statistic));
  return cdf(complement(boost::math::fisher_f(restrictions, df), statistic / restrictions));
}

double gamma_quantile(double probability, double shape) {
  return boost::math::gamma_p_inv(shape, probability);
}

double beta_quantile(double probability, double first_shape, double second_shape) {
  return boost::math::ibeta_inv(first_shape, second_shape, probability);
}

std::vector<double> adjust_p_values(const std::vector<double>& p_values, Adjustment adjustment) {
  require(adjustment != Adjustment::westfall_young,
          "this method does not have the Westfall-Young adjustment");
  Indices order = largest(p_values, std::ssize(p_values), -1);
  const auto count = static_cast<double>(order.size());
  std::vector<double> adjusted(p_values.size(), kMissing);
  double remaining = count;
  if (adjustment == Adjustment::benjamini_hochberg) {
    double least = 1;
    for (const Index i : order)
      adjusted[i] = least = std::min(least, p_values[i] * count / remaining--);
    return adjusted;
  }
  std::reverse(order.begin(), order.end());
  double most = 0;
  for (const Index i : order) {
    const double factor = adjustment == Adjustment::holm ? remaining-- : count;
    adjusted[i] = most = std::max(most, std::min(1.0, p_values[i] * factor));
  }
  return adjusted;
}

}  // namespace hdsim
