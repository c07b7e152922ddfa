#include <cmath>

#include <fmt/format.h>

#include "methods/core/dense_algebra.h"
#include "methods/graph/node_regression.h"
#include "methods/kernels/kernels.h"
#include "scenarios/files/data_file.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

Dataset graph_of(const std::string& kind, Index n, Index p) {
  return simulated(fmt::format(
      "family = 'gaussian-graphical'\nn = {}\np = {}\ngraph = {{ kind = '{}' }}", n, p, kind));
}

Matrix centred_moments(const Matrix& x) {
  const Matrix centred = x.rowwise() - x.colwise().mean();
  return cross_product(centred, centred) / static_cast<double>(x.rows());
}

}  // namespace

TEST_CASE("Edge tests give the reference values", "[graph]") {
  const Dataset data = read_data_file(source_path("tests/fixtures/reference/network.csv").string(),
                                      {.response_use = DataFileOptions::Response::ignored})
                           .data;
  const std::string test = GENERATE("pairwise", "liu");
  const Result result = fit_method(
      data, "edge-test", fmt::format("lambda = 0.15\nadjustment = 'bh'\ntest = '{}'", test));
  Index compared = 0;
  for (const CsvRow& row : reference_rows("edge-tests.csv")) {
    if (row.at("method") != test) continue;
    ++compared;
    CAPTURE(row.at("term"));
    REQUIRE(value_of(result, row.at("term"), Field::statistic) == near(number(row, "z"), 1e-5));
    REQUIRE(value_of(result, row.at("term"), Field::p_adjusted) == near(number(row, "p_bh"), 1e-5));
    if (test == "liu") continue;
    REQUIRE(value_of(result, row.at("term"), Field::estimate) ==
            near(number(row, "estimate"), 1e-6));
    REQUIRE(value_of(result, row.at("term"), Field::se) == near(number(row, "se"), 1e-6));
  }
  CHECK(compared == result.size());
}

TEST_CASE("With few columns, an edge's estimate is that of the inverse covariance", "[graph]") {
  Dataset data = graph_of("banded", 100, 6);
  data.x.col(1) *= 1000;
  const Matrix inverse = definite_inverse(centred_moments(data.x));
  const Result result = fit_method(data, "edge-test");
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    CHECK(result.get(row, Field::estimate) ==
          Approx(inverse(term.first, term.second)).epsilon(1e-5));
  }
}

TEST_CASE("A scaled lasso meets its optimality conditions, also without a column",
          "[graph][property]") {
  constexpr double kLambda = 0.25;
  const Matrix moments = centred_moments(graph_of("banded", 40, 60).x);
  const Vector scales = moments.diagonal().cwiseSqrt().cwiseInverse();
  const Matrix correlations = scales.asDiagonal() * moments * scales.asDiagonal();
  for (Index node = 0; node < 59; node += 7) {
    const NodeRegression fit = NodeRegression(correlations, node, kLambda).without(node + 1);
    Vector weights(60);
    for (Index j = 0; j < 60; ++j) weights[j] = j == node ? 1 : -fit.slope(j);
    const Vector products = cross_product(correlations, weights);
    const double penalty = kLambda * std::sqrt(weights.dot(products));
    CHECK(fit.slope(node + 1) == 0);
    for (Index j = 0; j < 60; ++j) {
      if (j == node || j == node + 1) continue;
      CHECK(std::abs(products[j]) <= penalty + 1e-7);
      if (fit.slope(j) != 0) CHECK(products[j] == near(std::copysign(penalty, fit.slope(j)), 1e-7));
    }
  }
}

TEST_CASE("The edges of a constant or a repeated column are flagged, and the rest are tested",
          "[graph][hard]") {
  Dataset data = graph_of("banded", 60, 20);
  data.x.col(0).setConstant(3);
  data.x.col(2) = -2 * data.x.col(1);
  const Result result =
      fit_method(data, "edge-test", GENERATE("test = 'pairwise'", "test = 'liu'"));
  CHECK(flags_of(result, "x1:x9").has(Flag::constant));
  for (const char* edge : {"x2:x3", "x3:x9"}) {
    CHECK(flags_of(result, edge).has(Flag::collinear));
    CHECK(std::isnan(value_of(result, edge, Field::p_value)));
  }
  CHECK(value_of(result, "x8:x9", Field::p_value) < 1);
}

TEST_CASE("A study of a graph reports the size, the false discovery rate and the coverage of edges",
          "[graph]") {
  const Scratch scratch;
  const Summary summary = run_toml(R"(replicates = 40
      method = [{name = "edge-test"}]
      data = {family = "gaussian-graphical", n = 300, p = 30, graph = {kind = "banded"}})",
                                   scratch / "out");
  const SeriesSummary& series = summary.cells[0].series[0];
  const auto value = [&](const char* term, const char* measure) {
    REQUIRE(series.find(term, measure) != nullptr);
    return series.find(term, measure)->value;
  };
  CHECK(value("noise", "rejection@0.05") == near(0.05, 0.01));
  CHECK(value("all", "fdr") < 0.12);
  CHECK(value("signals", "coverage") > 0.9);
  CHECK(value("all", "auc") > 0.8);
}

}  // namespace hdsim
