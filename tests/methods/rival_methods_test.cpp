// The de-biased lasso's options, the ridge projection, the bootstrap and double selection.

#include <cmath>

#include <fmt/format.h>

#include "methods/core/distributions.h"
#include "methods/debiasing/debiasing.h"
#include "support/base/ordering.h"
#include "tests/methods/every_method.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"
#include "tests/support/plain.h"

namespace hdsim {
namespace {

const std::string kFixedPenalties = "lambda = 0.25\nnodewise_lambda = 0.2\n";

double relative_gap(const Result& result, const CsvRow& row, Field field, const char* column) {
  // An estimate near zero is judged on the scale of its standard error.
  const double scale = std::max(std::abs(number(row, column)), number(row, "se"));
  return std::abs(value_of(result, row.at("term"), field) - number(row, column)) / scale;
}

}  // namespace

TEST_CASE("Plain and robust standard errors are hdi's", "[baselines][reference]") {
  const Dataset data = reference_data(Family::gaussian);
  const Result plain = fit_method(data, "debiased-lasso", kFixedPenalties);
  const Result robust = fit_method(data, "debiased-lasso", kFixedPenalties + "robust = true");
  const Result bootstrap =
      fit_method(data, "bootstrap-debiased", kFixedPenalties + "robust = true\nresamples = 5");
  for (const CsvRow& row : reference_rows("debiased-lasso-fixed.csv")) {
    REQUIRE(relative_gap(plain, row, Field::se, "se") < 1e-5);
    for (const Result* result : {&robust, &bootstrap}) {
      REQUIRE(relative_gap(*result, row, Field::estimate, "estimate") < 1e-5);
      REQUIRE(relative_gap(*result, row, Field::se, "robust_se") < 1e-5);
    }
  }
}

TEST_CASE("With no penalties a GLM's robust standard error is the sandwich", "[baselines]") {
  const Dataset data = simulated(Family::poisson, 300, 1);
  const Result result = fit_method(data, "debiased-lasso", "lambda = 1e-9\nrobust = true");
  const Result likelihood = fit_method(data, "lasso", "lambda = 1e-9");
  const Eigen::ArrayXd x = data.x.col(0);
  const Eigen::ArrayXd mean = (value_of(likelihood, "intercept", Field::estimate) +
                               value_of(likelihood, "x1", Field::estimate) * x)
                                  .exp();
  const Eigen::ArrayXd centred = x - (mean * x).sum() / mean.sum();
  CHECK(value_of(result, "x1", Field::se) ==
        near((centred * (data.y.array() - mean)).matrix().norm() / (mean * centred.square()).sum(),
             1e-6));
}

TEST_CASE("The adjustment for degrees of freedom scales the correction", "[baselines]") {
  const Dataset data = reference_data(Family::gaussian);
  const Result lasso = fit_method(data, "lasso", "lambda = 0.25");
  const Result plain = fit_method(data, "debiased-lasso", kFixedPenalties);
  const Result scaled = fit_method(data, "debiased-lasso", kFixedPenalties + "df_adjusted = true");
  double size = 0;
  for (const std::string& name : data.names) size += value_of(lasso, name, Field::selected);
  for (const char* name : {"x1", "x2", "x200"}) {
    const double start = value_of(lasso, name, Field::estimate);
    CHECK(value_of(scaled, name, Field::estimate) - start ==
          near((value_of(plain, name, Field::estimate) - start) * 80 / (80 - size), 1e-6));
    CHECK(value_of(scaled, name, Field::se) ==
          near(value_of(plain, name, Field::se) * 80 / (80 - size), 1e-9));
  }
}

TEST_CASE("The divisor n - s scales the sandwich by the lasso's size", "[baselines]") {
  const Dataset data = reference_data(Family::gaussian);
  const Result lasso = fit_method(data, "lasso", "lambda = 0.25");
  double size = 0;
  for (const std::string& name : data.names) size += value_of(lasso, name, Field::selected);
  const std::string method = GENERATE("debiased-lasso", "bootstrap-debiased");
  const Result result =
      fit_method(data, method,
                 kFixedPenalties + quick_options(method) + "robust = true\nrobust_divisor = 'n-s'");
  for (const CsvRow& row : reference_rows("debiased-lasso-fixed.csv")) {
    REQUIRE(value_of(result, row.at("term"), Field::se) / number(row, "robust_se") ==
            near(std::sqrt(80 / (80 - size)), 1e-4));
  }
  CHECK_THROWS_WITH(fit_method(data, method, "robust_divisor = 'n-s'"), says("robust = true"));
}

TEST_CASE("Westfall and Young's adjustment is Sidak's for orthogonal columns", "[baselines]") {
  Dataset data = simulated(Family::gaussian, 64, 6);
  for (Index j = 0; j < 6; ++j) {
    for (Index i = 0; i < 64; ++i) data.x(i, j) = (i >> j) % 2;
  }
  data.y += 0.7 * data.x.col(0);
  const Result result = fit_method(data, GENERATE("debiased-lasso", "ridge-projection"),
                                   "adjustment = 'westfall-young'");
  for (Index j = 0; j < 6; ++j)
    CHECK(result.get(j, Field::p_adjusted) ==
          near(1 - std::pow(1 - result.get(j, Field::p_value), 6), 0.02));
  CHECK_THROWS_WITH(fit_method(data, "ssglm", "adjustment = 'westfall-young'"), says("holm"));
}

TEST_CASE("The ridge projection is hdi's", "[baselines][reference]") {
  const Result result =
      fit_method(reference_data(Family::gaussian), "ridge-projection", "lambda = 0.25");
  for (const CsvRow& row : reference_rows("ridge-projection.csv")) {
    REQUIRE(relative_gap(result, row, Field::estimate, "estimate") < 1e-5);
    REQUIRE(relative_gap(result, row, Field::se, "se") < 1e-5);
    REQUIRE(value_of(result, row.at("term"), Field::p_value) == near(number(row, "p_value"), 1e-5));
  }
}

TEST_CASE("Double selection is hdm's", "[baselines][reference]") {
  const Result result = fit_method(reference_data(Family::gaussian), "double-selection");
  for (const CsvRow& row : reference_rows("double-selection.csv")) {
    CAPTURE(row.at("term"));
    CHECK(relative_gap(result, row, Field::estimate, "estimate") < 1e-5);
    CHECK(relative_gap(result, row, Field::se, "se") < 1e-5);
  }
}

TEST_CASE("With many rows the bootstrap agrees with the normal theory", "[baselines]") {
  const Dataset data = simulated(Family::gaussian, 500, 6);
  const std::string penalties = "lambda = 0.02\nnodewise_lambda = 0\n";
  const Result normal =
      fit_method(data, "debiased-lasso", penalties + "adjustment = 'westfall-young'");
  const Result result =
      fit_method(data, "bootstrap-debiased",
                 penalties + "resamples = 4000\n" + GENERATE("", "wild = true\nrobust = true"));
  for (Index j = 0; j < 6; ++j) {
    for (const Field end : {Field::lower, Field::upper})
      CHECK(result.get(j, end) == near(normal.get(j, end), 0.3 * normal.get(j, Field::se)));
    for (const Field p : {Field::p_value, Field::p_adjusted})
      CHECK(result.get(j, p) == near(normal.get(j, p), 0.06));
  }
}

TEST_CASE("A bootstrap that retunes its lasso still finds the signals alone", "[baselines]") {
  const Result result = fit_method(simulated(Family::gaussian, 100, 20), "bootstrap-debiased",
                                   "retune = true\nresamples = 99");
  CHECK(value_of(result, "x1", Field::p_adjusted) == 0.01);
  CHECK(value_of(result, "x10", Field::p_adjusted) > 0.1);
}

TEST_CASE("A method refuses the families that its source lacks", "[baselines]") {
  for (const char* method : {"bootstrap-debiased", "double-selection", "mirror"})
    CHECK_THROWS_WITH(fit_method(simulated(Family::binomial, 40, 5), method), says("Gaussian"));
  CHECK_THROWS_WITH(fit_method(simulated(Family::poisson, 40, 5), "ridge-projection"),
                    says("Gaussian or binomial"));
}

}  // namespace hdsim
