#include <cmath>

#include "methods/solvers/firth.h"
#include "methods/solvers/partial_regressions.h"
#include "methods/splitting/calibration.h"
#include "support/base/ordering.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {

TEST_CASE("Firth's estimate for a two-by-two table adds a half to each cell", "[calibrated]") {
  // The classes are separated, so maximum likelihood has no estimate.
  Matrix x = Matrix::Zero(20, 1);
  x.topRows(8).setOnes();
  const Dataset data = dataset_of(x, x.col(0), Family::binomial);
  const Design design(data.x);
  Regression sample(design, data);
  add_firth_observations(sample, {0});
  CHECK(estimate_jointly(sample, {0}, {}).slopes.estimate[0] ==
        near(std::log(8.5 * 12.5 / 0.25), 1e-6));
}

TEST_CASE("The partial regressions' variances are those of separate fits", "[calibrated]") {
  const Dataset data = simulated(Family::gaussian, 40, 12);
  const Design design(data.x);
  const Regression sample(design, data);
  const Indices selected{0, 2, 5};
  const PartialFits fits = partial_regressions({sample}, std::vector<Indices>{selected},
                                               ColumnTiles(design, first_indices(12)), true)[0];
  for (Index j = 0; j < 12; ++j)
    CHECK(fits.variances[j] ==
          near(estimate_jointly(sample, {j}, selected).slopes.covariance(0, 0), 1e-10));
}

TEST_CASE("Classes that lie far apart are not mistaken for collinear columns", "[calibrated]") {
  Dataset data = simulated(Family::gaussian, 40, 400);
  data.family = Family::binomial;
  data.y = (data.x.col(0).array() > 0).cast<double>();
  data.x.col(0) = data.x.col(0).array().cube();
  const Result result = fit_method(data, "ssglm-calibrated", "resamples = 100");
  for (const Term& term : result.terms()) REQUIRE_FALSE(term.flags.has(Flag::collinear));
}

TEST_CASE("A floor raises a covariance only in the directions that fall short", "[calibrated]") {
  const Matrix turn{{1, 2}, {0, 3}};
  const auto turned = [&](double first, double second) {
    return Matrix(
        turn.lazyProduct(Matrix(Vector{{first, second}}.asDiagonal() * turn.transpose())));
  };
  CHECK((at_least(turned(5, -1), turned(1, 2)) - turned(5, 2)).norm() < 1e-10);
  CHECK((at_least(turned(5, 4), turned(1, 2)) - turned(5, 4)).norm() < 1e-10);
}

TEST_CASE("A calibrated answer does not depend on which terms are asked for", "[calibrated]") {
  const Dataset data =
      simulated(GENERATE(Family::gaussian, Family::binomial, Family::poisson), 80, 300);
  const Result all = fit_method(data, "ssglm-calibrated", "resamples = 60\nforced = 1");
  const Result few =
      fit_method(data, "ssglm-calibrated",
                 "resamples = 60\nforced = 1\nterms = [1, 299]\nhypothesis = 'x1=0'");
  CHECK(few.size() == 3);
  for (const char* term : {"x1", "x299"})
    CHECK(value_of(few, term, Field::se) == near(value_of(all, term, Field::se), 1e-5));
  // A forced column has the same fits alone as in a hypothesis.
  CHECK(value_of(few, "x1=0", Field::se) == near(value_of(all, "x1", Field::se), 1e-5));
}

TEST_CASE("The calibrated method holds the error rate that ssglm breaks", "[calibrated]") {
  const Scratch scratch;
  const Summary summary = run_toml(R"(
    replicates = 60
    method = [{ name = "ssglm" }, { name = "ssglm-calibrated", hypothesis = { null = "x50=0,x51=0" } }]
    [data]
    n = 80
    p = 150
    covariance = { kind = "ar1", rho = 0.9 }
    coefficients = { at = [10, 70, 130], values = [1, -1, 1] })",
                                   scratch / "study");
  const SeriesSummary& calibrated = summary.cells[0].series[1];
  CHECK(summary.cells[0].series[0].find("all", "fwer")->value > 0.3);
  CHECK(calibrated.find("all", "fwer")->value < 0.15);
  CHECK(calibrated.find("null", "rejection@0.05")->value < 0.15);
  CHECK(calibrated.find("signals", "fwer_selection")->value > 0.3);
}

}  // namespace hdsim
