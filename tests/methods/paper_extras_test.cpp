// The parts of the three papers that lie beside their main methods.

#include <cmath>

#include <fmt/format.h>

#include "methods/core/distributions.h"
#include "methods/core/normal_scores.h"
#include "methods/data/resampling.h"
#include "methods/loco/null_model.h"
#include "methods/loco/path_pair.h"
#include "methods/loco/refit.h"
#include "methods/regression/through_origin.h"
#include "methods/selection/boosting.h"
#include "methods/splitting/ssglm.h"
#include "support/base/ordering.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"
#include "tests/support/plain.h"

namespace hdsim {

TEST_CASE("A confidence region's extent is a point that the Wald test just rejects", "[papers]") {
  const Dataset data = simulated(Family::gaussian, 80, 20);
  const std::string method = GENERATE("spares", "ssglm", "ssglm-once");
  const std::string options = std::string(method == "ssglm-once" ? "" : "resamples = 200\n") +
                              "subvector = 'x1,x2'\nconfidence = 0.9\n";
  const Result result = fit_method(data, method, options + "region = true");
  // With two degrees of freedom, chi-squared is exponential.
  CHECK(value_of(result, "x1:x2", Field::statistic) == near(-2 * std::log(0.1), 1e-9));
  const double top = value_of(result, "x1", Field::upper);
  const double beside =
      value_of(result, "x2", Field::estimate) + (top - value_of(result, "x1", Field::estimate)) *
                                                    value_of(result, "x1:x2", Field::covariance) /
                                                    value_of(result, "x1:x1", Field::covariance);
  const Result tested = fit_method(
      data, method, fmt::format("{}hypothesis = {{ edge = 'x1={},x2={}' }}", options, top, beside));
  CHECK(value_of(tested, "edge", Field::p_value) == near(0.1, 1e-8));
  CHECK_THROWS_WITH(fit_method(data, method, "region = true"), says("needs a subvector"));
}

TEST_CASE("Boosting takes the steps of its definition, and stops at its limit", "[papers]") {
  const Dataset data = simulated(Family::gaussian, 50, 30);
  const Matrix x = plain_standardised(data.x);
  Vector residual = data.y.array() - data.y.mean();
  Vector expected = Vector::Zero(30);
  for (int step = 0; step < 60; ++step) {
    const Vector slopes = plain_product(x.transpose(), residual) / 50;
    Index best = 0;
    slopes.cwiseAbs().maxCoeff(&best);
    expected[best] += 0.1 * slopes[best];
    residual -= 0.1 * slopes[best] * x.col(best);
  }
  const Design design(data.x);
  Subdesign all(design);
  const PenalisedProblem problem = PenalisedProblem::of(data);
  const std::vector<double> scores = boosting_scores(all, problem, {}, 30, 60);
  for (Index j = 0; j < 30; ++j) CHECK(scores[j] == near(std::abs(expected[j]), 1e-10));
  CHECK(largest(boosting_scores(all, problem, {}, 2, 60), 30).size() == 2);
}

TEST_CASE("Boosting that is left to run reaches maximum likelihood", "[papers]") {
  const Dataset data = simulated(GENERATE(Family::binomial, Family::poisson), 100, 3);
  const Design design(data.x);
  Subdesign all(design);
  const std::vector<double> scores = boosting_scores(all, PenalisedProblem::of(data), {1}, 2, 3000);
  const Vector expected =
      plain_glm(with_intercept(plain_standardised(data.x)), data.y, data.family).coefficients;
  for (const Index j : {0, 2}) CHECK(scores[j] == near(std::abs(expected[j + 1]), 1e-6));
  const Result result = fit_method(data, "ssglm", "selector = 'boosting'\nresamples = 20");
  CHECK(value_of(result, "x1", Field::selection_frequency) > 0.7);
}

TEST_CASE("The one-time estimator is maximum likelihood on the estimation rows", "[papers]") {
  const Dataset data =
      simulated(GENERATE(Family::gaussian, Family::binomial, Family::poisson), 200, 12);
  SsglmOptions options{.split = 0.6};
  options.selector.max_selected = 3;
  const Result result = ssglm_once(data, options, Seed(5));
  Indices selected = first_indices(12);
  std::erase_if(selected, [&](Index j) {
    return value_of(result, data.names[j], Field::selection_frequency) == 0;
  });
  REQUIRE(contains(selected, 0));
  const Indices rows = draw_split(Units(first_indices(200)), 120, false, Seed(5)).estimation_rows;
  for (Index j = 0; j < 12; ++j) {
    const Matrix x = with_intercept(data.x(rows, joined({j}, selected)));
    const PlainGlm fit = plain_glm(x, data.y(rows), data.family);
    const Vector residual = data.y(rows) - plain_product(x, fit.coefficients);
    const double dispersion = data.family == Family::gaussian
                                  ? residual.squaredNorm() / static_cast<double>(120 - x.cols())
                                  : 1;
    CHECK(value_of(result, data.names[j], Field::estimate) == near(fit.coefficients[1], 1e-6));
    CHECK(value_of(result, data.names[j], Field::se) ==
          near(std::sqrt(dispersion * fit.inverse_information(1, 1)), 1e-6));
  }
}

TEST_CASE("For orthonormal columns the adaptive lasso thresholds twice", "[papers]") {
  Dataset data = simulated(Family::gaussian, 64, 6);
  for (Index j = 0; j < 6; ++j) {
    for (Index i = 0; i < 64; ++i) data.x(i, j) = (i >> j) % 2 == 0 ? -1 : 1;
  }
  data.y += 2 * data.x.col(0) - 0.8 * data.x.col(1);
  const Result result = fit_method(data, "adaptive-lasso", "first_lambda = 0.1\nlambda = 0.05");
  for (Index j = 0; j < 6; ++j) {
    const double slope = data.x.col(j).dot(data.y) / 64;
    const double first = std::abs(slope) - 0.1;
    const double size = first > 0 ? std::max(std::abs(slope) - 0.05 / first, 0.0) : 0;
    CHECK(value_of(result, data.names[j], Field::estimate) ==
          near(std::copysign(size, slope), 1e-7));
  }
}

TEST_CASE("The lasso through the origin is that of scaled but uncentred columns", "[papers]") {
  Dataset data = simulated(Family::gaussian, 40, 8);
  data.x.array() += 1.5;
  data.y.array() += 3;
  const Design design(data.x);
  Subdesign all(design);
  Matrix scaled = data.x;
  for (Index j = 0; j < 8; ++j) scaled.col(j) /= design.scaling(j).scale;
  const Vector expected = plain_lasso(scaled, data.y, 0.2);
  const SparseFit fit = lasso_through_origin(design, PenalisedProblem::of(data),
                                             {.rule = LambdaRule::fixed, .value = 0.2}, Seed())
                            .fit;
  CHECK((dense_values(fit, 8) - expected).norm() < 1e-5);
  CHECK((predict(fit, all, all.row_numbers()) - plain_product(scaled, expected)).norm() < 1e-4);
}

TEST_CASE("The LOCO test's first fit can be maximum likelihood", "[papers]") {
  const Dataset data = simulated(GENERATE(Family::gaussian, Family::binomial), 80, 5);
  const Design design(data.x);
  Subdesign all(design);
  const NullModel model(all, data, {.initial = InitialFit::least_squares}, Seed());
  const Vector expected =
      plain_glm(with_intercept(plain_standardised(data.x)), data.y, data.family).coefficients;
  CHECK(model.fit().intercept == near(expected[0], 1e-6));
  CHECK((dense_values(model.fit(), 5) - expected.tail(5)).norm() < 1e-6);
  CHECK_THROWS_WITH(
      fit_method(simulated(data.family, 20, 30), "loco-test", "initial = 'least-squares'"),
      says("more rows than coefficients"));
  Dataset copied = data;
  copied.x.col(4) = copied.x.col(2) + copied.x.col(3);
  CHECK_THROWS_WITH(fit_method(copied, "loco-test", "initial = 'least-squares'"),
                    says("collinear"));
  CHECK_THROWS_WITH(
      fit_method(simulated(Family::poisson, 40, 5), "loco-test", "initial = 'no-intercept'"),
      says("Gaussian"));
}

TEST_CASE("A refit is the same method on a data set of the screened columns", "[papers]") {
  const Dataset data = simulated(GENERATE(Family::gaussian, Family::binomial), 60, 40);
  const Indices kept = selected_columns(fit_method(data, "loco", "keep = 6"));
  REQUIRE(kept.size() == 6);
  Dataset small = dataset_of(data.x(Eigen::indexing::all, kept), data.y, data.family);
  for (Index k = 0; k < 6; ++k) small.names[k] = data.names[kept[k]];
  const std::string refit = "refit = true\nkeep = 6\n";
  const Result ranked = fit_method(data, "loco", refit);
  const Result tested = fit_method(data, "loco-test", refit + "resamples = 30");
  const Result ranked_small = fit_method(small, "loco");
  const Result tested_small = fit_method(small, "loco-test", "resamples = 30");
  for (Index j = 0; j < 40; ++j) {
    const bool in = contains(kept, j);
    CHECK(ranked.get(j, Field::importance) ==
          (in ? value_of(ranked_small, data.names[j], Field::importance) : 0));
    CHECK(tested.get(j, Field::p_value) ==
          (in ? value_of(tested_small, data.names[j], Field::p_value) : 1));
  }
  const std::string hypothesis = fmt::format("resamples = 30\nhypothesis = '{}=0'", small.names[5]);
  CHECK(fit_method(data, "loco-test", refit + hypothesis).get(0, Field::statistic) ==
        fit_method(small, "loco-test", hypothesis).get(0, Field::statistic));
  CHECK(selected_columns(fit_method(data, "loco", "refit = true\nthreshold = 1")).empty());
  CHECK_THROWS_WITH(fit_method(data, "loco-test", "keep = 6"), says("refit"));
}

TEST_CASE("The areas between two drawn paths add up to the statistic", "[papers]") {
  const Dataset data = simulated(GENERATE(Family::gaussian, Family::poisson), 40, GENERATE(4, 60));
  const Result result = fit_method(data, "loco");
  for (const PathPair& pair : path_pairs(data, {0, 2}, 1)) {
    double area = 0;
    for (const CoefficientPaths& paths : pair.coefficients) area += paths.area;
    CHECK(area == Approx(value_of(result, pair.left_out, Field::statistic)).epsilon(1e-4));
  }
}

TEST_CASE("Normal scores depend on ranks alone, and ties share one", "[papers]") {
  Matrix x(4, 2);
  x << 10, 7, -3, 7, 2, 7, 2, 7;
  const Matrix scores = with_normal_scores(dataset_of(x, {})).x;
  // The ranks are 4, 1, 2.5 and 2.5, so the scores are z, -z, 0 and 0 before they are scaled.
  CHECK((scores.col(0) - std::sqrt(1.5) * Eigen::Vector4d(1, -1, 0, 0)).norm() < 1e-12);
  CHECK(scores.col(1).isZero());

  const Dataset data = dataset_of(simulated(Family::gaussian, 39, 5).x, {});
  const Vector column = with_normal_scores(data).x.col(0);
  const double unit = upper_quantile(1.0 / 40) / column.maxCoeff();
  for (Index i = 0; i < 39; ++i) {
    const auto rank = static_cast<double>((data.x.col(0).array() <= data.x(i, 0)).count());
    CHECK(normal_cdf(unit * column[i]) == near(rank / 40, 1e-12));
  }
  const Dataset skewed = dataset_of(data.x.array().exp(), {});
  for (const char* method : {"glasso", "loco-graph", "grass"}) {
    const Field field = std::string(method) == "glasso" ? Field::estimate : Field::statistic;
    CHECK(value_of(fit_method(skewed, method, "nonparanormal = true"), "x1:x2", field) ==
          value_of(fit_method(with_normal_scores(data), method), "x1:x2", field));
  }
}

TEST_CASE("The score with dropped intercepts follows its formula", "[papers]") {
  Dataset data = simulated(Family::binomial, 120, 4);
  data.x.array() += 0.5;
  const std::string lambda = "lambda = 0.03\n";
  const Result lasso = fit_method(data, "lasso", lambda);
  Vector beta(4);
  for (Index j = 0; j < 4; ++j) beta[j] = lasso.get(j + 1, Field::estimate);
  const auto mean_at = [&](const Vector& slopes) -> Vector {
    return 1 / (1 + (-plain_product(data.x, slopes).array()).exp());
  };
  const Vector variance = mean_at(beta).array() * (1 - mean_at(beta).array());
  // With almost no nodewise penalty, x1's regression on the others is weighted least squares.
  const Matrix others = data.x.rightCols(3);
  const Vector roots = variance.cwiseSqrt();
  const Vector weighted = plain_glm(roots.asDiagonal() * with_intercept(others),
                                    roots.cwiseProduct(data.x.col(0)), Family::gaussian)
                              .coefficients;
  const Vector direction = data.x.col(0) - plain_product(others, weighted.tail(3));
  beta[0] = 0;
  const Result result = fit_method(data, "decorrelated-score",
                                   lambda + "nodewise_lambda = 1e-9\ndrop_intercepts = true");
  CHECK(value_of(result, "x1", Field::statistic) ==
        near(direction.dot(data.y - mean_at(beta)) /
                 std::sqrt(direction.dot(variance.cwiseProduct(data.x.col(0)))),
             1e-5));
  CHECK_THROWS_WITH(fit_method(simulated(Family::gaussian, 30, 4), "decorrelated-score",
                               "drop_intercepts = true"),
                    says("binomial or Poisson"));
}

}  // namespace hdsim
