#include <cmath>

#include "methods/core/random.h"
#include "methods/kernels/variates.h"
#include "methods/selection/bayesian_lasso.h"
#include "methods/selection/coordinate_sweep.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"
#include "tests/support/plain.h"

namespace hdsim {
namespace {

// The Kolmogorov-Smirnov distance, in units that pass 1.95 once in a thousand.
double distance_from_uniform(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  const auto count = static_cast<double>(values.size());
  double largest = 0;
  for (std::size_t k = 0; k < values.size(); ++k)
    largest = std::max(largest, std::abs(values[k] - static_cast<double>(k) / count));
  return largest * std::sqrt(count);
}

// Park and Casella (2008), one coefficient at a time and in double precision.
Vector plain_posterior_means(const Matrix& z, Vector residual, int draws) {
  Random random(Seed().with("plain"));
  const auto n = static_cast<double>(z.rows());
  const auto p = static_cast<double>(z.cols());
  Vector beta = Vector::Zero(z.cols());
  Vector sums = beta;
  Vector precisions = Vector::Ones(z.cols());
  double noise = 1;
  double squared_penalty = 1;
  for (int draw = -500; draw < draws; ++draw) {
    for (Index j = 0; j < z.cols(); ++j) {
      residual += beta[j] * z.col(j);
      const double variance = 1 / (n + precisions[j]);
      beta[j] = variance * z.col(j).dot(residual) + std::sqrt(noise * variance) * random.normal();
      residual -= beta[j] * z.col(j);
      const double mean = std::sqrt(squared_penalty * noise) / std::abs(beta[j]);
      const double ratio = mean * std::pow(random.normal(), 2) / (2 * squared_penalty);
      const double root = mean * (1 + ratio - std::sqrt(ratio * ratio + 2 * ratio));
      precisions[j] = random.uniform() <= mean / (mean + root) ? root : mean * mean / root;
    }
    noise = (residual.squaredNorm() + beta.cwiseAbs2().dot(precisions)) /
            (2 * random.gamma((n - 1 + p) / 2));
    squared_penalty = random.gamma(p + 1) / (precisions.cwiseInverse().sum() / 2 + 0.1);
    if (draw >= 0) sums += beta;
  }
  return sums / draws;
}

}  // namespace

TEST_CASE("Packed variates have their distributions, and are uncorrelated", "[sampler]") {
  constexpr Index kCount = 100'000;
  MatrixOf<float> drawn(kCount, 3);
  Variates variates{Seed()};
  variates.normals(drawn.col(0).data(), drawn.col(1).data(), kCount);
  variates.uniforms(drawn.col(2).data(), kCount);
  for (Index k = 0; k < 3; ++k) {
    std::vector<double> shares;
    for (const double value : drawn.col(k))
      shares.push_back(k == 2 ? value : std::erfc(value / std::sqrt(2.0)) / 2);
    CHECK(distance_from_uniform(shares) < 1.95);
  }
  const Matrix z = plain_standardised(drawn.cast<double>());
  const double limit = 4 * std::sqrt(kCount);
  for (Index k = 0; k < 3; ++k) {
    CHECK(std::abs(z.col(k).dot(z.col((k + 1) % 3))) < limit);
    for (const Index lag : {Index{1}, Variates::kStreams})
      CHECK(std::abs(z.col(k).head(kCount - lag).dot(z.col(k).tail(kCount - lag))) < limit);
  }
  CHECK(z.col(0).array().pow(4).mean() == near(3, 0.1));
}

TEST_CASE("A grouped sweep moves the coefficients as a plain one does", "[sampler]") {
  const auto [n, p] = GENERATE(std::pair<Index, Index>{7, 3}, std::pair<Index, Index>{32, 16},
                               std::pair<Index, Index>{45, 53});
  const Dataset data = simulated(Family::gaussian, n, p);
  CoordinateSweep sweep(data.x, 0.5, data.y);
  VectorOf<float> gains = VectorOf<float>::Zero(sweep.columns());
  VectorOf<float> moves = gains;
  Vector residual = data.y;
  Vector expected(p);
  for (Index j = 0; j < p; ++j) {
    const Vector column = 0.5 * data.x.col(j);
    gains[j] = static_cast<float>(1 / (column.squaredNorm() + 1));
    moves[j] = static_cast<float>(std::sin(j));
    expected[j] = gains[j] * column.dot(residual) + moves[j];
    residual -= expected[j] * column;
  }
  sweep.run(gains.data(), moves.data());
  CHECK((moves.head(p).cast<double>() - expected).cwiseAbs().maxCoeff() < 1e-4);
  CHECK(sweep.residual_squares() / residual.squaredNorm() == near(1, 1e-4));
}

TEST_CASE("The Bayesian lasso has a plain sampler's posterior means, in any units", "[sampler]") {
  const Dataset data = simulated(Family::gaussian, 40, 21);
  const Vector expected =
      plain_posterior_means(plain_standardised(data.x), data.y.array() - data.y.mean(), 10000);
  const Design design(data.x);
  Subdesign all(design);
  for (const double unit : {1.0, 1e-30, 1e30}) {
    const std::vector<double> scores =
        bayesian_lasso_scores(all, {Response(unit * data.y)}, {.intercept = unit * data.y.mean()},
                              {.credible_level = 0, .draws = 10000}, Seed());
    for (Index j = 0; j < 21; ++j) CHECK(scores[j] / unit == near(std::abs(expected[j]), 0.02));
  }
}

}  // namespace hdsim
