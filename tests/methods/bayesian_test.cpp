#include "methods/bayesian/bayesian.h"

#include <cmath>
#include <functional>
#include <numbers>
#include <span>

#include "methods/bayesian/polya_gamma.h"
#include "methods/kernels/logarithm.h"
#include "tests/methods/every_method.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

// The posterior probability that the only column is in the model, by sums over grids. The model
// without it has the prior weight 1, and the model with it 1/4. `likelihood` takes the linear
// predictor, and a scale by which the slab's SD is multiplied too.
double inclusion_by_quadrature(const Dataset& data, double least_g, double most_g,
                               const std::vector<double>& scales,
                               const std::function<double(const Vector&, double)>& likelihood) {
  const auto n = static_cast<double>(data.rows());
  const Vector centred = data.x.col(0).array() - data.x.col(0).mean();
  const Vector x = centred * std::sqrt(n - 1) / centred.norm();
  constexpr double kStep = 0.1;
  constexpr int kGridOfG = 30;
  double without = 0;
  double with = 0;
  for (const double scale : scales) {
    for (int b = -40; b <= 40; ++b) {
      double total = 0;
      for (int a = -25; a <= 25; ++a)
        total += likelihood((kStep * b * x).array() + kStep * a, scale);
      if (b == 0) without += total;
      for (int k = 0; k < kGridOfG; ++k) {
        const double sd =
            scale * std::sqrt(least_g * std::pow(most_g / least_g, (k + 0.5) / kGridOfG));
        with += total * kStep * std::exp(-std::pow(kStep * b / sd, 2) / 2) /
                (sd * std::sqrt(2 * std::numbers::pi)) / kGridOfG;
      }
    }
  }
  return with / (with + 4 * without);
}

}  // namespace

TEST_CASE("The sampler's inclusion probabilities are those of exact enumeration", "[bayesian]") {
  const Dataset whole = reference_data(Family::gaussian);
  const Result result = fit_method(dataset_of(whole.x.leftCols(12), whole.y), "spike-slab",
                                   "noise = 'normal'\nsweeps = 20000");
  const std::vector<CsvRow> exact = reference_rows("slab-exact-12.csv");
  REQUIRE(exact.size() == 12);
  for (const CsvRow& row : exact)
    CHECK(value_of(result, row.at("term"), Field::inclusion) == near(number(row, "pip"), 0.01));
}

TEST_CASE("The logistic sampler, with an offset, agrees with quadrature", "[bayesian]") {
  Dataset data = simulated(Family::binomial, 30, 1, GENERATE(1, 2, 3, 4));
  data.offset = Random(Seed(5)).normals(30, 1);
  const double exact = inclusion_by_quadrature(
      data, 2.9 * 8 / 30, 2.9 * 4, {1}, [&](const Vector& predictor, double) {
        const Eigen::ArrayXd sum = predictor + data.offset;
        return std::exp((data.y.array() * sum - sum.exp().log1p()).sum());
      });

  CHECK(spike_slab(data, {.sweeps = 10000}, Seed()).get(0, Field::inclusion) == near(exact, 0.015));
}

TEST_CASE("The sampler with Student noise agrees with quadrature", "[bayesian]") {
  Dataset data = simulated(Family::gaussian, 12, 1, 2);
  data.y[3] += 5;
  std::vector<double> scales;
  for (int k = -8; k <= 8; ++k) scales.push_back(std::exp(0.2 * k));
  const double exact = inclusion_by_quadrature(
      data, 4.0 / 12, 1e4, scales, [&](const Vector& predictor, double scale) {
        const Vector errors = (data.y - predictor) / scale;
        double sum = 0;
        for (const double df : {2, 3, 5, 10, 30, 100}) {
          double product = 1;
          for (const double error : std::span(errors.data(), errors.size()))
            product *= 1 + error * error / df;
          sum += std::pow(std::tgamma((df + 1) / 2) / std::tgamma(df / 2) / std::sqrt(df) / scale,
                          12) /
                 std::pow(product, (df + 1) / 2);
        }
        return sum;
      });
  REQUIRE((exact > 0.1 && exact < 0.9));
  CHECK(spike_slab(data, {.sweeps = 10000}, Seed()).get(0, Field::inclusion) == near(exact, 0.015));
}

TEST_CASE("Polya-gamma draws have the right mean and variance", "[bayesian]") {
  const double tilt = GENERATE(0.01, 1.0, 3.5, 40.0, 2000.0);
  Random random(Seed(3));
  Eigen::ArrayXd draws(40000);
  for (double& draw : draws) draw = polya_gamma(tilt, random);
  const double half = std::tanh(tilt / 2);
  CHECK(draws.mean() == Approx(half / (2 * tilt)).epsilon(0.015));
  CHECK((draws - draws.mean()).square().mean() ==
        Approx((2 * half - tilt * (1 - half * half)) / (4 * std::pow(tilt, 3))).epsilon(0.06));
}

TEST_CASE("The vector logarithm is the library's", "[kernels]") {
  for (const double x :
       {1e-300, 1e-14, 0.5, 0.7071, 0.7072, 1 - 1e-12, 1.0, 1.4142, 1.4143, 3.0, 1e200})
    CHECK(logarithm(Pack{} + x)[0] == Approx(std::log(x)).epsilon(1e-14));
}

TEST_CASE("For counts, the estimates are log rates, and an exposure makes no discovery",
          "[bayesian]") {
  Dataset data =
      simulated("family = 'poisson'\nn = 500\np = 10\ncoefficients = { x1 = 0.8, x3 = -0.5 }");
  data.offset = 0.7 * data.x.col(5);
  Random random(Seed(2));
  for (Index i = 0; i < 500; ++i)
    data.y[i] = random.poisson(std::exp(0.8 * data.x(i, 0) - 0.5 * data.x(i, 2) + data.offset[i]));
  const Result result = spike_slab(data, {}, Seed());
  const Result likelihood = fit_method(data, "oracle", "support = 'x1,x3'");
  for (const char* term : {"x1", "x3"}) {
    const double se = value_of(likelihood, term, Field::se);
    for (const Field field : {Field::estimate, Field::lower, Field::upper})
      CHECK(value_of(result, term, field) == near(value_of(likelihood, term, field), 0.7 * se));
  }
  CHECK(value_of(result, "x6", Field::inclusion) < 0.5);
}

TEST_CASE("A signal and its near copy are reported as one set", "[bayesian]") {
  const std::string method = GENERATE("spike-slab", "susie");
  const Fit fitted = fit_as_user(fault_data("near-copy-of-a-signal", Family::gaussian), method);
  CHECK_THAT(fitted.finding, says("1 signal is found") && says("one of cause or twin"));
  CHECK_FALSE(value_of(fitted.result, "twin", Field::selected) == 1);
}

TEST_CASE("Identical columns form one set, however many they are", "[bayesian]") {
  Dataset data = simulated(Family::gaussian, 100, 20);
  for (Index j = 5; j < 19; ++j) data.x.col(j) = (j % 2 == 0 ? 3 : -1) * data.x.col(0);
  const Result result = fit_method(data, GENERATE("spike-slab", "susie"));
  for (Index j = 5; j < 19; ++j) {
    CHECK(result.get(j, Field::set) == result.get(0, Field::set));
    CHECK_FALSE(result.get(j, Field::selected) == 1);
    CHECK(result.get(j, Field::estimate) * (j % 2 == 0 ? 3 : -1) ==
          Approx(result.get(0, Field::estimate)));
  }
}

TEST_CASE("A forced column takes the credit that would go to its neighbour", "[bayesian]") {
  const std::string method = GENERATE("spike-slab", "susie");
  Dataset data = simulated(Family::gaussian, 200, 6);
  data.x.col(0) += 0.2 * data.x.col(4);
  data.x.col(5) = data.x.col(0) - 0.2 * data.x.col(4);
  CHECK(value_of(fit_method(data, method), "x6", Field::inclusion) > 0.3);
  const Result forced = fit_method(data, method, "forced = 'x6'");
  CHECK(std::isnan(value_of(forced, "x6", Field::set)));
  CHECK(std::isnan(value_of(forced, "x1", Field::set)));
  CHECK(value_of(forced, "x3", Field::set) == 1);
}

TEST_CASE("Chains that disagree raise a warning with the remedy", "[bayesian]") {
  const Dataset data = simulated(
      "n = 60\np = 300\ncovariance = { kind = 'ar1', rho = 0.9 }\n"
      "coefficients = { count = 12, values = 1, placement = 'even' }");
  CHECK_THAT(all_notes(fit_method(data, "spike-slab", "sweeps = 10")), says("raise sweeps"));
  CHECK_THAT(all_notes(fit_method(simulated(Family::gaussian, 200, 8), "spike-slab")),
             !says("warning"));
  CHECK_THROWS_WITH(fit_method(data, "spike-slab", "fdr = 0.1\nfwer = 0.1"), says("not both"));
}

TEST_CASE("susie gives the values of susieR", "[bayesian]") {
  const Dataset data = reference_data(Family::gaussian);
  const std::string tight = "tolerance = 1e-8\niterations = 1000\n";
  const Result usual = fit_method(data, "susie", tight);
  const Result fixed =
      fit_method(data, "susie", tight + "effects = 5\nestimate_prior_variance = false");
  for (const CsvRow& row : reference_rows("susie.csv")) {
    const std::string& term = row.at("term");
    CHECK(value_of(usual, term, Field::inclusion) == near(number(row, "pip"), 1e-6));
    CHECK(value_of(usual, term, Field::estimate) == near(number(row, "estimate"), 1e-6));
    CHECK(value_of(fixed, term, Field::inclusion) == near(number(row, "pip_fixed"), 1e-6));
    CHECK(std::isnan(value_of(usual, term, Field::set)) == (row.at("set") == "NA"));
    CHECK(std::isnan(value_of(fixed, term, Field::set)) == (row.at("set_fixed") == "NA"));
  }
}

}  // namespace hdsim
