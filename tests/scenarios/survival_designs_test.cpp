// Survival times and clustered rows, against their closed forms.

#include <cmath>
#include <string>

#include <fmt/format.h>

#include "scenarios/generators/description.h"
#include "scenarios/generators/file_cache.h"
#include "scenarios/generators/scenario.h"
#include "scenarios/study/row_imitation.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

Dataset many_times(const std::string& keys) {
  return simulated("family = 'cox'\nn = 40000\np = 2\n" + keys);
}

// For clusters of two rows.
double correlation_in_pairs(const Vector& values) {
  const Vector centred = values.array() - values.mean();
  const auto pairs = centred.reshaped(2, centred.size() / 2);
  return 2 * pairs.row(0).dot(pairs.row(1)) / centred.squaredNorm();
}

}  // namespace

TEST_CASE("Each kind of censoring gives the share that was asked for", "[survival][designs]") {
  const std::string kind = GENERATE("exponential", "fixed", "uniform");
  const double share = GENERATE(0.2, 0.7);
  const std::string others = GENERATE("", "margins = 'binary'", "clusters = { count = 20000 }");
  CAPTURE(kind, share, others);
  const Dataset data = many_times(fmt::format(
      "coefficients = [1, -0.7]\ncensoring = {}\ncensoring_kind = '{}'\n{}", share, kind, others));
  CHECK(1 - data.events.mean() == near(share, 0.012));
  if (kind == "fixed")
    CHECK((data.y.array() == data.y.maxCoeff()).count() == (data.events.array() == 0).count());
}

TEST_CASE("Times are Weibull, and censoring leaves their hazard as it is", "[survival][designs]") {
  const double shape = GENERATE(0.5, 1.0, 3.0);
  const double share = GENERATE(0.0, 0.5);
  const Dataset data =
      many_times(fmt::format("coefficients = [0.8]\nshape = {}\ncensoring = {}", shape, share));
  const Vector hazards = data.y.array().pow(shape) * (0.8 * data.x.col(0)).array().exp();
  // The cumulative hazard compensates the events, whatever the predictor.
  CHECK((data.events - hazards).mean() == near(0, 0.02));
  CHECK((data.events - hazards).dot(data.x.col(0)) / 40000 == near(0, 0.02));
  if (share > 0) return;
  CHECK(data.events.minCoeff() == 1);
  CHECK((hazards.array() > 2).cast<double>().mean() == near(std::exp(-2), 0.007));
}

TEST_CASE("A grid rounds times down, and an audit finds it again", "[survival][designs]") {
  const Dataset data =
      simulated("family = 'cox'\nn = 2000\np = 1\ncensoring = 0.4\ntime_grid = 0.03125");
  CHECK(((32 * data.y).array() == (32 * data.y).array().floor()).all());
  CHECK(data.y.minCoeff() == 0);
  CHECK(matching_time_grid(data) == near(0.03125, 0.005));
  CHECK(matching_time_grid(simulated("family = 'cox'\nn = 200\np = 1")) == 0);
  CHECK(martingale_residuals(data, data.x.col(0)).sum() == near(0, 1e-8));
}

TEST_CASE("Rows of a cluster share the variance that was asked for", "[clusters][designs]") {
  const std::string keys =
      "n = 40000\np = 2\nclusters = { count = 20000, x_share = 0.3, noise_share = 0.6 }\n";
  Dataset data = simulated(keys + "noise_sd = 2\ncovariance = { kind = 'ar1', rho = 0.5 }");
  REQUIRE(data.names == std::vector<std::string>{"x1", "x2", "cluster"});
  CHECK(data.x.col(2).head(4) == Eigen::Vector4d(1, 1, 2, 2));
  CHECK(correlation_in_pairs(data.x.col(1)) == near(0.3, 0.025));
  CHECK(data.x.col(0).dot(data.x.col(1)) / 40000 == near(0.5, 0.025));
  CHECK(correlation_in_pairs(data.y) == near(0.6, 0.02));
  CHECK(data.y.squaredNorm() / 40000 == near(4, 0.12));
  for (const double label : data.x.col(2)) data.clusters.push_back(static_cast<Index>(label));
  CHECK(matching_noise_share(data, data.y) == near(0.6, 0.02));

  // Sheppard's formula gives the correlation of two even classes.
  const Vector classes = simulated(keys + "family = 'binomial'").y;
  CHECK(classes.mean() == near(0.5, 0.01));
  CHECK(correlation_in_pairs(classes) == near(std::asin(0.6) / std::asin(1), 0.025));
  for (const double mean : {0.5, 400.0}) {
    const Vector counts =
        simulated(keys + fmt::format("family = 'poisson'\nmean_count = {}", mean)).y;
    CHECK(counts.mean() == near(mean, 0.025 * std::sqrt(mean)));
    CHECK((counts.array() - mean).square().mean() / mean == near(1, 0.04));
    CHECK(correlation_in_pairs(counts) == near(0.55, 0.08));
  }
  CHECK(correlation_in_pairs(simulated(keys + "family = 'cox'").y) == near(0.55, 0.04));
}

TEST_CASE("The column of clusters has no truth, and test rows have new clusters",
          "[clusters][designs]") {
  FileCache files;
  const Value table = parse_toml(
      "family = 'cox'\nn = 20\np = 3\ntest_n = 10\ncensoring = 0.3\nshape = 2\n"
      "coefficients = { count = 3 }\nclusters = { count = 4 }",
      "test");
  const Scenario scenario(table, {Seed(1), &files});
  const Sample sample = scenario.generate(1);
  CHECK(scenario.shape().labels == Indices{3});
  CHECK(std::isnan(sample.truth.coefficients[3]));
  const Dataset test = sample.draw_test_rows(10);
  CHECK(test.events.size() == 10);
  CHECK(test.x.col(3).minCoeff() == 5);
  const std::vector<std::string> words = describe_data(table, scenario.details());
  CHECK_THAT(words[0], says("in 4 clusters"));
  CHECK_THAT(words[3],
             says("Weibull baseline hazard of shape 2 and an expected share of 0.3 censored"));
  CHECK(words[4].empty());
}

TEST_CASE("Survival and cluster keys are refused where they mean nothing", "[survival][designs]") {
  const auto [keys, message] = GENERATE(table<std::string, std::string>(
      {{"censoring = 0.3", "this is for the family cox"},
       {"family = 'cox'\ncensoring = 1", "censoring"},
       {"family = 'cox'\nintercept = 1", "a Cox model has none"},
       {"family = 'cox'\ncensoring_kind = 'fixed'", "give censoring too"},
       {"family = 'cox'\ncensoring = 0.3\ncensoring_kind = 'uniform'\nshape = 2",
        "needs shape = 1"},
       {"clusters = 5", "give a table"},
       {"clusters = { count = 21 }", "count"},
       {"clusters = { count = 4, noise_share = 1 }", "noise_share"},
       {"clusters = { count = 4 }\ncoefficients = { cluster = 1 }", "cluster"}}));
  CHECK_THROWS_WITH(simulated("n = 20\np = 3\n" + keys), says(message));
}

}  // namespace hdsim
