#include "methods/core/random.h"

#include <cmath>
#include <utility>

#include <boost/random/gamma_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <boost/random/uniform_int_distribution.hpp>

#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {

// Boost's uniform_01, without the unpredictable branch in converting an unsigned word.
double Random::uniform() {
  for (;;) {
    const std::uint64_t word = engine_();
    const double value = static_cast<std::uint32_t>(word >> 32U) * 0x1p-32 +
                         static_cast<std::uint32_t>(word) * 0x1p-64;
    if (value < 1) return value;
  }
}

double Random::normal() { return boost::random::normal_distribution<double>()(engine_); }

Matrix Random::normals(Index rows, Index columns) {
  Matrix draws(rows, columns);
  for (double& draw : draws.reshaped()) draw = normal();
  return draws;
}

double Random::gamma(double shape) {
  return boost::random::gamma_distribution<double>(shape)(engine_);
}

double Random::poisson(double mean) {
  require(mean <= 1e13,
          "a Poisson mean of {:.3g} is past the limit of 1e13; use smaller "
          "coefficients or a smaller intercept",
          mean);
  if (mean <= 0) return 0;
  return static_cast<double>(boost::random::poisson_distribution<std::int64_t>(mean)(engine_));
}

Index Random::below(Index count) {
  return boost::random::uniform_int_distribution<Index>(0, count - 1)(engine_);
}

Indices Random::permutation(Index count) {
  Indices order = first_indices(count);
  for (Index i = count - 1; i > 0; --i) std::swap(order[i], order[below(i + 1)]);
  return order;
}

}  // namespace hdsim
