#include <cmath>

#include <fmt/format.h>

#include "methods/core/random.h"
#include "methods/data/resampling.h"
#include "methods/selection/selector.h"
#include "methods/splitting/influence.h"
#include "methods/splitting/multi_split.h"
#include "support/base/ordering.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"
#include "tests/support/plain.h"

namespace hdsim {
namespace {

struct PlainSmoothing {
  Vector estimate;
  Matrix delta;
  Matrix spread;
};

// Every resample in full, from the papers' equations, on the method's own splits.
PlainSmoothing plain_smoothing(const Dataset& data, const Indices& reported, bool bootstrap,
                               Index drawn, double lambda, Index resamples) {
  const Index n = data.x.rows();
  const Matrix x = bootstrap ? Matrix(data.x.rowwise() - data.x.colwise().mean()) : data.x;
  const Vector y = data.y.array() - (bootstrap ? data.y.mean() : 0);
  Matrix counts = Matrix::Zero(resamples, n);
  Matrix estimates(resamples, std::ssize(reported));
  for (Index b = 0; b < resamples; ++b) {
    const Split split =
        draw_split(Units(first_indices(n)), drawn, bootstrap, Seed().with("resample").with(b));
    counts.row(b)(split.estimation_rows) = split.counts;
    Indices rows;
    for (Index i = 0; i < n; ++i)
      rows.insert(rows.end(), static_cast<std::size_t>(counts(b, i)), i);
    const Vector lasso =
        plain_lasso(plain_standardised(x(split.selection_rows, Eigen::indexing::all)),
                    y(split.selection_rows), lambda);
    Indices model = reported;
    for (Index j = 0; j < x.cols(); ++j) {
      if (lasso[j] != 0) model = joined(model, {j});
    }
    const Matrix design = bootstrap ? Matrix(x(rows, model)) : with_intercept(x(rows, model));
    estimates.row(b) = plain_glm(design, y(rows), data.family)
                           .coefficients.segment(bootstrap ? 0 : 1, estimates.cols());
  }
  const Matrix centred = estimates.rowwise() - estimates.colwise().mean();
  const Matrix covariances =
      plain_product((counts.rowwise() - counts.colwise().mean()).transpose(), centred) / resamples;
  return {estimates.colwise().mean(), plain_product(covariances.transpose(), covariances),
          plain_product(centred.transpose(), centred) / resamples};
}

}  // namespace

TEST_CASE("SPARES matches the reference run", "[splitting][reference]") {
  const bool corrected = GENERATE(false, true);
  const Result result = fit_method(reference_data(Family::gaussian), "spares",
                                   fmt::format("lambda = 0.45\nresamples = 20000\nvariance = '{}'",
                                               corrected ? "corrected" : "delta"));
  for (const CsvRow& row : reference_rows("spares.csv")) {
    const std::string& term = row.at("term");
    CAPTURE(term);
    CHECK(value_of(result, term, Field::estimate) ==
          near(number(row, "estimate"), 0.1 * number(row, "se")));
    CHECK(value_of(result, term, Field::se) ==
          Approx(number(row, corrected ? "se_corrected" : "se")).epsilon(0.05));
    CHECK(value_of(result, term, Field::selection_frequency) ==
          near(number(row, "selection_frequency"), 0.025));
  }
}

TEST_CASE("SSGLM matches the reference run", "[splitting][reference]") {
  // The reference fits all columns, and lists the first twenty.
  const Result result = fit_method(reference_data(Family::poisson), "ssglm",
                                   "lambda = 0.9\nmax_selected = 6\nresamples = 5000");
  for (const CsvRow& row : reference_rows("ssglm.csv")) {
    CAPTURE(row.at("term"));
    CHECK(value_of(result, row.at("term"), Field::estimate) ==
          near(number(row, "estimate"), 0.1 * number(row, "se")));
    CHECK(value_of(result, row.at("term"), Field::se) == Approx(number(row, "se")).epsilon(0.1));
  }
}

TEST_CASE("Both splitting methods equal their equations, computed plainly", "[splitting]") {
  const bool is_spares = GENERATE(true, false);
  const bool corrected = GENERATE(false, true);
  const Dataset data = simulated(Family::gaussian, 61, 14);
  const Index drawn = is_spares ? 30 : 36;
  const auto covariance = [&](const PlainSmoothing& plain) -> Matrix {
    return (is_spares ? 1 : 61.0 * 60 / (25 * 25)) * plain.delta -
           (corrected ? 1 : 0) * (is_spares ? 30.5 : 61.0 * 36 / 25) / 300 * plain.spread;
  };
  const std::string method = is_spares ? "spares" : "ssglm";
  const std::string options =
      fmt::format("lambda = 0.3\nresamples = 300\nvariance = '{}'\n{}",
                  corrected ? "corrected" : "delta", is_spares ? "" : "split = 0.6\n");
  const Result singles = fit_method(data, method, options);
  for (const Index j : {0, 1, 13}) {
    const PlainSmoothing plain = plain_smoothing(data, {j}, is_spares, drawn, 0.3, 300);
    CHECK(value_of(singles, data.names[j], Field::estimate) == near(plain.estimate[0], 1e-9));
    CHECK(value_of(singles, data.names[j], Field::se) ==
          near(std::sqrt(covariance(plain)(0, 0)), 1e-9));
  }
  const Result joint =
      fit_method(data, method, options + "subvector = 'x2,x3'\nhypothesis = 'x2=0,x3=-0.7'");
  const PlainSmoothing plain = plain_smoothing(data, {1, 2}, is_spares, drawn, 0.3, 300);
  CHECK(value_of(joint, "x2:x3", Field::covariance) == near(covariance(plain)(0, 1), 1e-9));
  const Vector gap = plain.estimate - Vector{{0, -0.7}};
  const double wald = gap.dot(plain_product(plain_inverse(covariance(plain)), gap).col(0));
  CHECK(value_of(joint, "x2=0,x3=-0.7", Field::p_value) == Approx(std::exp(-wald / 2)));
  CHECK(value_of(fit_method(data, method, options + "hypothesis = 'x2=0,x3=-0.7'"), "x2=0,x3=-0.7",
                 Field::statistic) == Approx(wald));
}

TEST_CASE("The one-time SPARE is least squares on half of the rows", "[splitting]") {
  const Dataset data = simulated(Family::gaussian, 60, 8);
  const Result result = fit_method(data, "spare", "lambda = 100\nforced = 'x1'");
  const Indices rows = draw_split(Units(first_indices(60)), 30, false, Seed()).estimation_rows;
  const Matrix x = (data.x.rowwise() - data.x.colwise().mean())(rows, Indices{2, 0});
  const Vector y = data.y(rows).array() - data.y.mean();
  const PlainGlm plain = plain_glm(x, y, Family::gaussian);
  CHECK(value_of(result, "x3", Field::estimate) == Approx(plain.coefficients[0]));
  CHECK(value_of(result, "x3", Field::se) ==
        Approx(std::sqrt((y - plain_product(x, plain.coefficients)).squaredNorm() / 28 *
                         plain.inverse_information(0, 0))));
}

TEST_CASE("A missing estimate leaves its resample out for that term only", "[splitting][hard]") {
  Random random(Seed(5));
  Matrix counts(6, 40);
  Matrix estimates(2, 40);
  for (double& value : counts.reshaped()) value = random.normal();
  for (double& value : estimates.reshaped()) value = 1e6 + random.normal();
  estimates.row(1).head(15).setConstant(kMissing);
  Influence influence(6, 2);
  influence.add(counts.leftCols(10), estimates.leftCols(10));
  influence.add(counts.rightCols(30), estimates.rightCols(30));
  const Vector kept = estimates.row(1).tail(25);
  CHECK(influence.used(0) == 40);
  CHECK(influence.mean(1) == near(kept.mean(), 1e-9));
  CHECK((influence.covariances(1) -
         plain_product(counts.rightCols(25), kept.array() - kept.mean()) / 25)
            .norm() < 1e-9);
}

TEST_CASE("Every selector finds strong signals, keeps forced columns and obeys its cap",
          "[splitting]") {
  const std::string selector =
      GENERATE("lasso", "elastic-net", "scad", "mcp", "bayesian-lasso", "sis", "loco");
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson);
  const Dataset data = simulated(family, 500, 20);
  const Result result = fit_method(
      data, family == Family::gaussian ? "spares" : "ssglm",
      fmt::format("selector = '{}'\nresamples = 20\nmax_selected = 4\nforced = 'x20'", selector));
  CAPTURE(selector, family);
  CHECK(value_of(result, "x1", Field::selection_frequency) >= 0.9);
  CHECK(value_of(result, "x20", Field::selection_frequency) == 1);
  CHECK(value_of(result, "x1", Field::estimate) == near(0.9, 0.4));
  double size = 0;
  for (const std::string& name : data.names)
    size += value_of(result, name, Field::selection_frequency);
  CHECK(size <= 5 + 1e-9);
}

TEST_CASE("The path rule takes the largest lasso model within the cap", "[splitting]") {
  const Dataset data = simulated(Family::gaussian, 60, 100);
  const Design design(data.x);
  Subdesign all(design);
  const Matrix z = plain_standardised(data.x);
  Vector expected;
  for (const double lambda :
       lambda_grid(plain_product(z.transpose(), data.y).cwiseAbs().maxCoeff() / 60, 0.01)) {
    const Vector beta = plain_lasso(z, data.y, lambda);
    if ((beta.array() != 0).count() > 6) break;
    expected = beta;
  }
  const Indices selected =
      Selector(data, design, {.lambda = {.rule = LambdaRule::path}}, Seed()).select(all, 6, Seed());
  for (Index j = 0; j < 100; ++j) CHECK(contains(selected, j) == (expected[j] != 0));
}

TEST_CASE("The median and tuning in every resample agree with the defaults on easy data",
          "[splitting]") {
  const Dataset data = simulated(Family::gaussian, 300, 10);
  const double usual =
      value_of(fit_method(data, "ssglm", "resamples = 100"), "x1", Field::estimate);
  for (const char* options : {"average = 'median'", "lambda = 'min'\nretune = true"}) {
    const double other =
        value_of(fit_method(data, "ssglm", std::string("resamples = 100\n") + options), "x1",
                 Field::estimate);
    CHECK(other != usual);
    CHECK(other == near(usual, 0.04));
  }
}

TEST_CASE("A negative corrected variance falls back to the uncorrected one", "[splitting][hard]") {
  const Dataset data = simulated(Family::gaussian, 400, 30);
  const Result corrected = fit_method(data, "spares", "resamples = 10\nvariance = 'corrected'");
  const Result delta = fit_method(data, "spares", "resamples = 10");
  Index fallen = 0;
  for (Index j = 0; j < 30; ++j) {
    const bool flagged = corrected.terms()[j].flags.has(Flag::negative_variance);
    fallen += flagged ? 1 : 0;
    CHECK((corrected.get(j, Field::se) == delta.get(j, Field::se)) == flagged);
  }
  CHECK(fallen > 0);
}

TEST_CASE("A variance that the correction nearly cancels makes no discovery", "[splitting][hard]") {
  const Dataset data = simulated(Family::gaussian, 100, 2000);
  const Result result =
      fit_method(data, GENERATE("spares", "ssglm"), "resamples = 10\nvariance = 'corrected'");
  Index discoveries = 0;
  for (Index row = result.size() - 1900; row < result.size(); ++row) {
    discoveries += result.get(row, Field::p_adjusted) < 0.05 ? 1 : 0;
  }
  CHECK(discoveries == 0);
}

TEST_CASE("A column that is constant within some splits is flagged, and still estimated",
          "[splitting][hard]") {
  Dataset data = simulated(Family::gaussian, 60, 6);
  data.x.col(5).setZero();
  data.x.col(5).head(7).setOnes();
  const Result result = fit_method(data, GENERATE("spares", "ssglm"));
  CHECK(flag_names(flags_of(result, "x6")) == "constant;resamples_dropped");
  CHECK(std::isfinite(value_of(result, "x6", Field::p_value)));
  CHECK_FALSE(flags_of(result, "x1").any());
}

TEST_CASE("An estimate that rests on a few rows gets no p-value", "[splitting][hard]") {
  Dataset data = simulated(GENERATE(Family::gaussian, Family::binomial), 200, 6);
  data.x.col(5).setZero();
  data.x.col(5).head(data.family == Family::gaussian ? 3 : 12).setOnes();
  // Without its one success, the binary column separates.
  if (data.family == Family::binomial) data.y.head(12) = Vector::Unit(12, 0);
  const Result result = fit_method(data, "ssglm");
  CHECK(flags_of(result, "x6").has(Flag::few_rows));
  CHECK(std::isfinite(value_of(result, "x6", Field::estimate)));
  CHECK(std::isnan(value_of(result, "x6", Field::p_value)));
}

TEST_CASE("Multi-split survives splits that are short of one class, and untestable columns",
          "[splitting][hard]") {
  Dataset data = simulated(Family::binomial, 100, 6);
  data.y.setZero();
  data.y.head(8).setOnes();
  CHECK(value_of(fit_method(data, "multi-split"), "x6", Field::p_value) > 0.05);
  CHECK(std::isnan(
      value_of(fit_method(dataset_of(data.x, data.x.col(0)), "multi-split", "resamples = 5"), "x1",
               Field::p_value)));
}

TEST_CASE("SSGLM gives no estimate where nearly every split separates", "[splitting][hard]") {
  Dataset data = simulated(Family::binomial, 40, 10);
  data.y = (data.x.col(0).array() > 0).cast<double>();
  const Result result = fit_method(data, "ssglm", "resamples = 100");
  CHECK(flags_of(result, "x1").has(Flag::separation));
  CHECK(std::isnan(value_of(result, "x1", Field::estimate)));
}

TEST_CASE("Multi-split joins p-values by their quantiles", "[splitting]") {
  const double price = 1 - std::log(0.05);
  CHECK(aggregate_split_p_values(std::vector<double>(100, 0.001), 100) == Approx(0.001 * price));
  CHECK(aggregate_split_p_values(std::vector<double>(10, 0.001), 100) == Approx(0.01 * price));
  CHECK(aggregate_split_p_values(std::vector<double>(4, 1e-9), 100) == 1);
  const Dataset data = simulated(Family::gaussian, 120, 6);
  const Indices rows =
      draw_split(Units(first_indices(120)), 60, false, Seed().with("resample").with(0))
          .estimation_rows;
  const double classical = value_of(
      fit_method(dataset_of(data.x(rows, Eigen::indexing::all), data.y(rows)), "classical"), "x1",
      Field::p_value);
  CHECK(value_of(fit_method(data, "multi-split", "resamples = 1\nlambda = 1e-6"), "x1",
                 Field::p_value) == Approx(6 * classical * price));
}

}  // namespace hdsim
