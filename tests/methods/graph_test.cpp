#include "methods/graph/graph.h"

#include <cmath>

#include <fmt/format.h>

#include "methods/graph/glasso_path.h"
#include "methods/kernels/inverse_factor.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"
#include "tests/support/plain.h"

namespace hdsim {
namespace {

Dataset banded_data(Index n, Index p) {
  return simulated(fmt::format(
      "family = 'gaussian-graphical'\nn = {}\np = {}\ngraph = {{ kind = 'banded' }}", n, p));
}

Matrix precision_of(const Dataset& data, double lambda, const std::vector<Edge>& zeros = {}) {
  const Result result = glasso(
      data, {.lambda = {.rule = LambdaRule::fixed, .value = lambda}, .zeros = zeros}, Seed());
  Matrix precision(data.x.cols(), data.x.cols());
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    precision(term.first, term.second) = precision(term.second, term.first) =
        result.get(row, Field::estimate);
  }
  return precision;
}

// Each entry's breach of the optimality conditions, as a share of the penalty.
Matrix glasso_gaps(const Matrix& s, const Matrix& precision, double lambda) {
  const Matrix gradient = (plain_inverse(precision) - s) / lambda;
  return (precision.array() == 0)
      .select(gradient.array().abs() - 1, (gradient - precision.cwiseSign()).array().abs());
}

}  // namespace

TEST_CASE("The graphical lasso matches R's glasso", "[graph][reference]") {
  const Dataset data = reference_graph();
  Result fit;
  Index next = 0;
  for (const CsvRow& row : reference_rows("glasso-fits.csv")) {
    if (row.at("term") == "x1:x1") {
      fit = fit_method(data, "glasso", "lambda = " + row.at("lambda"));
      next = 0;
    }
    REQUIRE(fit.terms()[next].name == row.at("term"));
    CHECK(fit.get(next++, Field::estimate) == near(number(row, "estimate"), 1e-4));
  }
}

TEST_CASE("LOCO edge statistics match those from R's glasso", "[graph][reference]") {
  const Result result = loco_graph(reference_graph(), {});
  const std::vector<CsvRow> rows = reference_rows("loco-edges.csv");
  double top = 0;
  for (const CsvRow& row : rows) top = std::max(top, number(row, "t22"));
  for (const CsvRow& row : rows) {
    CAPTURE(row.at("term"));
    CHECK(value_of(result, row.at("term"), Field::statistic) ==
          near(number(row, "t22"), std::max(0.01 * number(row, "t22"), 1e-3 * top)));
  }
}

TEST_CASE(
    "Glasso fits are optimal and positive definite, with p > n, at any scale, and with held zeros",
    "[graph]") {
  Dataset data = banded_data(15, 25);
  data.x *= GENERATE(1.0, 1e3);
  const Matrix s = sample_covariance(data.x);
  const double lambda = GENERATE(0.3, 0.02) * s.maxCoeff();
  const Matrix precision = precision_of(data, lambda, {{0, 1}, {4, 2}});
  Matrix gaps = glasso_gaps(s, precision, lambda);
  CHECK(precision(0, 1) == 0);
  CHECK(precision(2, 4) == 0);
  gaps(0, 1) = gaps(1, 0) = gaps(2, 4) = gaps(4, 2) = 0;
  CHECK(gaps.maxCoeff() < 1e-4);
  CHECK(InverseFactor::of(precision).size() == 25);
}

TEST_CASE("A tiny penalty with p > n gives a positive definite matrix or flags, never a NaN edge",
          "[graph][hard]") {
  const Dataset data = banded_data(5, 20);
  const double lambda = GENERATE(1e-4, 1e-12);
  const Result result =
      glasso(data, {.lambda = {.rule = LambdaRule::fixed, .value = lambda}}, Seed());
  bool flagged = false;
  for (Index row = 0; row < result.size(); ++row) {
    const bool missing = std::isnan(result.get(row, Field::estimate));
    REQUIRE(missing == result.terms()[row].flags.has(Flag::not_converged));
    if (missing) REQUIRE(result.get(row, Field::selected) == 0);
    flagged = flagged || missing;
  }
  if (!flagged) CHECK(InverseFactor::of(precision_of(data, lambda)).size() == 20);
}

TEST_CASE("The edge shortcuts give the statistic of two whole paths", "[graph]") {
  const Dataset data = banded_data(12, 14);
  const Result result = loco_graph(data, {});
  const std::vector<double> grid = graph_grid(sample_covariance(data.x));
  for (Index row = 0; row < result.size(); row += 7) {
    const Term& edge = result.terms()[row];
    double integral = 0;
    Matrix above = Matrix::Zero(14, 14);
    for (const double lambda : grid) {
      const Matrix gap =
          (precision_of(data, lambda) - precision_of(data, lambda, {{edge.first, edge.second}}))
              .triangularView<Eigen::StrictlyUpper>();
      integral += grid.back() / 3 *
                  (above.squaredNorm() + above.cwiseProduct(gap).sum() + gap.squaredNorm());
      above = gap;
    }
    CHECK(result.get(row, Field::statistic) ==
          Approx(std::sqrt(integral)).epsilon(0.005).margin(1e-7));
  }
}

TEST_CASE("Holding a covariance at zero is optimal everywhere else", "[graph]") {
  const Matrix s = sample_covariance(banded_data(80, 8).x);
  const double lambda = 0.03 * s.maxCoeff();
  GlassoBlock block(s, s + lambda * Matrix::Identity(8, 8), Matrix::Zero(8, 8), lambda);
  block.hold_covariance(2, 3, 0);
  REQUIRE(block.solve(1e-10, 2));
  Matrix precision;
  block.precision(precision);
  CHECK(plain_inverse(precision)(2, 3) == near(0, 1e-7));
  Matrix gaps = glasso_gaps(s, precision, lambda);
  gaps(2, 3) = gaps(3, 2) = 0;
  CHECK(gaps.maxCoeff() < 1e-5);
}

TEST_CASE("A column whose units hide the others' edges draws a warning", "[graph][hard]") {
  Dataset data = reference_graph();
  CHECK(loco_graph(data, {}).notes().empty());
  data.x.col(0) *= 20;
  CHECK_THAT(loco_graph(data, {}).notes().at(0), says("11 columns"));
}

TEST_CASE("Each method recovers a single band", "[graph]") {
  const std::string target = GENERATE("precision", "covariance");
  const Dataset data =
      simulated(fmt::format("family = 'gaussian-graphical'\nn = 2000\np = 12\ngraph = {{ kind = "
                            "'single-band', lag = 3, matrix = '{}' }}",
                            target));
  for (const char* method : {"loco-graph", "grass"}) {
    const Result result = fit_method(data, method, fmt::format("keep = 9\ntarget = '{}'", target));
    for (Index row = 0; row < result.size(); ++row)
      CHECK((result.get(row, Field::selected) == 1) ==
            (result.terms()[row].second - result.terms()[row].first == 3));
  }
  if (target == "precision")
    CHECK(value_of(fit_method(data, "glasso"), "x1:x4", Field::estimate) == near(0.4, 0.15));
  const Matrix z = plain_standardised(data.x);
  CHECK(value_of(fit_method(data, "grass"), "x2:x7", Field::statistic) ==
        Approx(std::abs(z.col(1).dot(z.col(6))) / 2000));
}

}  // namespace hdsim
