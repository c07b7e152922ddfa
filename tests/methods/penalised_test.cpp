#include "methods/regression/penalised.h"

#include <cmath>

#include <fmt/format.h>

#include "methods/core/errors.h"
#include "methods/core/random.h"
#include "methods/families/family.h"
#include "methods/loco/knots.h"
#include "methods/solvers/cross_validation.h"
#include "support/base/ordering.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"
#include "tests/support/plain.h"

namespace hdsim {

TEST_CASE("Penalised fits match glmnet and ncvreg", "[solvers][reference]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson);
  const Dataset data = reference_data(family);
  Result fit;
  for (const CsvRow& row : reference_rows("penalised-fits.csv")) {
    if (row.at("family") != family_name(family)) continue;
    if (row.at("term") == "intercept")
      fit = fit_method(data, row.at("penalty"), "lambda = " + row.at("lambda"));
    CAPTURE(row.at("family"), row.at("penalty"), row.at("lambda"), row.at("term"));
    REQUIRE(value_of(fit, row.at("term"), Field::estimate) == near(number(row, "estimate"), 1e-4));
  }
}

TEST_CASE("Paths meet the optimality conditions, with offsets and penalty weights", "[solvers]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson);
  const PenaltyKind kind = GENERATE(PenaltyKind::lasso, PenaltyKind::elastic_net);
  const Index p = GENERATE(1, 12, 150);
  const Dataset data = simulated(family, 43, p, p);
  Random random{Seed(p)};
  PenalisedProblem problem{
      Response(data.y, family, 0.3 * random.normals(43, 1)), Vector(p), {.kind = kind}};
  for (double& value : problem.penalty_factors) value = 0.5 + random.uniform();
  if (p > 1) problem.penalty_factors.segment(1, 2) = Vector{{0, kInfinity}};
  const Design design(data.x);
  Subdesign all(design);
  const auto solver = make_path_solver(all, problem);
  const std::vector<double> grid = lambda_grid(solver->lambda_max(), 0.001, 40);
  for (const double lambda : grid) {
    REQUIRE(solver->solve(lambda));
    REQUIRE(optimality_gap(data.x, problem, solver->fit()) < 2e-5 * lambda);
    if (lambda == grid[0]) CHECK(std::ssize(solver->fit().columns) == (p > 1 ? 1 : 0));
    if (lambda == grid[1]) CHECK(std::ssize(solver->fit().columns) > (p > 1 ? 1 : 0));
  }
}

TEST_CASE("A subdesign, started from the whole data's fit, gives the fit to its rows",
          "[solvers]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson);
  const Dataset data = simulated(family, 80, 300, GENERATE(1, 2));
  const Design design(data.x);
  const PenalisedProblem problem{Response(data)};
  Subdesign rows(design);
  // The start has more columns than the subdesign has rows.
  const SparseFit start = fit_at(rows, problem, 0.01);
  rows.move_to(first_indices(21));
  CHECK(optimality_gap(data.x.topRows(21), problem.on(rows),
                       fit_at(rows, problem.on(rows), 0.01, &start)) < 2e-7);
}

TEST_CASE("A violator at the edge of the tolerance does not cycle", "[solvers]") {
  const Dataset data = simulated(
      "family = 'binomial'\nn = 50\np = 1000\nintercept = 0.5\ncoefficients = { at = [1, 2, 3], "
      "values = 1 }",
      19);
  CHECK(value_of(fit_method(data, "loco"), "x853", Field::statistic) > 0);
}

TEST_CASE("SCAD and MCP leave large GLM coefficients unshrunk", "[solvers]") {
  const Family family = GENERATE(Family::binomial, Family::poisson);
  const Dataset data = simulated(family, 2000, 6);
  const Result fit = fit_method(data, GENERATE("scad", "mcp"),
                                family == Family::binomial ? "lambda = 0.025" : "lambda = 0.1");
  const Vector expected =
      plain_glm(with_intercept(data.x(Eigen::indexing::all, Indices{0, 2})), data.y, family)
          .coefficients;
  CHECK(value_of(fit, "x1", Field::estimate) == near(expected[1], 1e-4));
  CHECK(value_of(fit, "x3", Field::estimate) == near(expected[2], 1e-4));
  CHECK(value_of(fit, "x6", Field::estimate) == 0);
}

TEST_CASE("Cross-validation matches a plain one over the whole grid", "[solvers]") {
  const Dataset data = simulated(Family::gaussian, 50, 20, GENERATE(1, 2, 3));
  const Design design(data.x);
  const std::vector<Fold> folds = make_folds(Units(first_indices(50)), Response(data), 10, Seed());
  const std::vector<double> grid = lambda_grid(1, 0.01, 50);
  Matrix losses(10, 50);
  for (Index k = 0; k < 10; ++k) {
    const Matrix x = data.x(folds[k].training, Eigen::indexing::all);
    const Vector y = data.y(folds[k].training);
    const Vector scales = (x.rowwise() - x.colwise().mean()).colwise().norm() / std::sqrt(45.0);
    const Matrix held =
        data.x(folds[k].held_out, Eigen::indexing::all).rowwise() - x.colwise().mean();
    for (Index g = 0; g < 50; ++g) {
      const Vector beta = plain_lasso(plain_standardised(x), y, grid[g]).cwiseQuotient(scales);
      losses(k, g) =
          (data.y(folds[k].held_out).array() - y.mean() - plain_product(held, beta).array())
              .square()
              .mean();
    }
  }
  const Vector means = losses.colwise().mean();
  Index best = 0;
  const double least = means.minCoeff(&best);
  const double error = (losses.col(best).array() - least).matrix().norm() / std::sqrt(90.0);
  Index sparser = 0;
  while (means[sparser] > least + error) ++sparser;
  const ValidationCurve curve = cross_validate(design, {Response(data.y)}, folds, grid);
  CHECK(curve.choose(LambdaRule::minimum) == grid[best]);
  CHECK(curve.choose(LambdaRule::one_se) == grid[sparser]);
  CHECK(curve.losses()[best] == Approx(least).epsilon(1e-5));
}

TEST_CASE("A bootstrap's penalty passes the grid's end only to halve the loss", "[solvers]") {
  const double last_loss = GENERATE(0.4, 0.6);
  ValidationCurve curve(2);
  for (const auto& [lambda, loss] : {std::pair{3.0, 2.0}, {2.0, 1.0}, {1.0, last_loss}})
    curve.add(lambda, Vector::Constant(2, loss), {{.held_out = {0}}, {.held_out = {1}}});
  CHECK(curve.choose(LambdaRule::minimum) == 1);
  CHECK(curve.choose(LambdaRule::minimum, PastGrid::if_far_better) == (last_loss < 0.5 ? 1 : 2));
}

TEST_CASE("A lasso with hundreds of active columns is least squares at a tiny penalty",
          "[solvers]") {
  // The solver's table of members has grown twice by then.
  const Dataset data = simulated(Family::gaussian, 500, GENERATE(185, 190, 260));
  const Result lasso = fit_method(data, "lasso", "lambda = 1e-7");
  const Result exact = fit_method(data, "classical");
  for (Index row = 0; row < exact.size(); ++row)
    REQUIRE(lasso.get(row, Field::estimate) == near(exact.get(row, Field::estimate), 1e-5));
}

TEST_CASE("Folds are stratified, fewer when a class is small, and refused when it is tiny",
          "[solvers][hard]") {
  Dataset data = simulated(Family::binomial, 40, 5);
  data.y.setZero();
  data.y.head(4).setOnes();
  const std::vector<Fold> folds = make_folds(Units(first_indices(40)), Response(data), 10, Seed());
  REQUIRE(folds.size() == 4);
  for (const Fold& fold : folds) CHECK(data.y(fold.held_out).sum() == 1);
  CHECK_THAT(fit_method(data, "lasso").notes().back(), says("too few rows for 10 folds"));
  data.y.head(2).setZero();
  CHECK_THROWS_WITH(fit_method(data, "lasso"), says("38 and 2"));
  CHECK_THROWS_WITH(fit_method(data, "ssglm"), says("38 and 2"));
}

TEST_CASE("A response that is constant within a fold gives an intercept-only fit there",
          "[solvers][hard]") {
  Dataset data = simulated(GENERATE(Family::gaussian, Family::poisson), 20, 5);
  data.y.setZero();
  data.y[19] = 3;
  const Design design(data.x);
  Subdesign fold(design, first_indices(19));
  CHECK(fit_at(fold, PenalisedProblem{Response(data)}.on(fold), 0.01).columns.empty());
  CHECK(std::isfinite(
      value_of(fit_method(data, GENERATE("lasso", "mcp")), "intercept", Field::estimate)));
}

TEST_CASE("A path that cannot reach its penalty is a failure, not an empty selection",
          "[solvers][hard]") {
  CHECK_THROWS_AS(fit_method(simulated(Family::binomial, 30, 100), "mcp", "lambda = 0.0001"),
                  FitError);
}

TEST_CASE("An offset column has its coefficient fixed at 1", "[solvers]") {
  const Dataset data = simulated(Family::gaussian, 40, 6);
  const Result with_offset = fit_method(data, "lasso", "lambda = 0.1\noffset = 'x6'");
  const Result subtracted =
      fit_method(dataset_of(data.x.leftCols(5), data.y - data.x.col(5)), "lasso", "lambda = 0.1");
  for (Index row = 0; row < 6; ++row)
    CHECK(with_offset.get(row, Field::estimate) ==
          near(subtracted.get(row, Field::estimate), 1e-9));
  CHECK(value_of(with_offset, "x6", Field::estimate) == 1);
}

TEST_CASE("The exact path has the knots of lars", "[solvers][reference]") {
  const Dataset data = reference_data(Family::gaussian);
  const Design design(data.x);
  Subdesign all(design);
  if (GENERATE(false, true)) all.prepare_gram();
  const Path path = trace_path(all, {Response(data.y)});
  const std::vector<CsvRow> knots = reference_rows("lasso-knots.csv");
  REQUIRE(path.size() == knots.size());
  for (std::size_t k = 0; k < knots.size(); ++k) {
    CHECK(path[k].lambda == near(number(knots[k], "lambda"), 1e-7));
    CHECK(static_cast<double>(path[k].columns.size()) == number(knots[k], "active"));
  }
}

TEST_CASE("The exact path survives ties, duplicates and p far above n", "[solvers][hard]") {
  const Index seed = GENERATE(range(1, 41));
  Random random{Seed(seed)};
  const Index n = 6 + seed % 15;
  Dataset data = simulated(Family::gaussian, n, seed % 4 == 0 ? 2000 : 30, seed);
  if (seed % 2 == 1) {
    // Few distinct values make exact ties and dependent columns common.
    for (double& value : data.x.reshaped()) value = static_cast<double>(random.below(2));
    for (double& value : data.y) value = static_cast<double>(random.below(3));
  }
  data.x.col(7) = data.x.col(0);
  data.x.col(8) = -2 * data.x.col(2);
  if (seed % 5 == 0) data.y = data.x.col(0) + data.x.col(1);
  const Design design(data.x);
  Subdesign all(design);
  if (GENERATE(false, true)) all.prepare_gram();
  const Path path = trace_path(all, {Response(data.y)});
  CAPTURE(seed);
  REQUIRE(path.back().lambda == 0);
  for (std::size_t k = 0; k < path.size(); ++k) {
    if (k > 0) REQUIRE(path[k].lambda < path[k - 1].lambda);
    SparseFit fit = path[k];
    for (double& value : fit.values) value = std::abs(value) < 1e-11 ? 0 : value;
    REQUIRE(optimality_gap(data.x, {Response(data.y)}, fit) < 1e-8);
  }
  CHECK(optimality_gap(data.x, {Response(data.y)}, fit_at(all, {Response(data.y)}, 0.001)) < 2e-8);
}

}  // namespace hdsim
