#include <cmath>

#include "methods/core/distributions.h"
#include "methods/families/family.h"
#include "methods/solvers/partial_regressions.h"
#include "support/base/ordering.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"
#include "tests/support/plain.h"

namespace hdsim {

TEST_CASE("The oracle and the batched partial regressions match R's glm",
          "[regression][reference]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson);
  const Dataset data = reference_data(family);
  const Result oracle = fit_method(data, "oracle", "support = 'x2,x7,x15,x20'");
  const Design design(data.x);
  const PartialFits batch =
      partial_regressions({design, Response(data), first_indices(80)}, {1, 6, 14, 19},
                          ColumnTiles(design, first_indices(200)));
  for (const CsvRow& row : reference_rows("partial-regressions.csv")) {
    if (row.at("family") != family_name(family)) continue;
    const Index j = oracle.row_of(row.at("term"));
    REQUIRE(oracle.get(j, Field::estimate) == near(number(row, "estimate"), 1e-6));
    REQUIRE(batch.estimates[j] == near(number(row, "estimate"), 1e-6));
  }
}

TEST_CASE("Batched partial fits are converged maximum-likelihood estimates", "[regression]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson);
  const Dataset data = simulated(family, 120, 37, GENERATE(1, 2));
  const Design design(data.x);
  // The signals are left out, so adding one moves the fit a long way.
  const Indices selected{4, 9, 20};
  const PartialFits fits =
      partial_regressions({design, Response(data), first_indices(75)}, selected,
                          ColumnTiles(design, first_indices(37)), true);
  for (Index j = 0; j < 37; ++j) {
    const Matrix x = with_intercept(data.x(first_indices(75), joined({j}, selected)));
    const Vector expected = plain_glm(x, data.y.head(75), family).coefficients;
    REQUIRE(fits.estimates[j] == near(expected[1], 2e-6));
    double misfit = 0;
    for (Index i = 0; i < 75; ++i)
      misfit += family_of(family).deviance(data.y.segment(i, 1),
                                           Vector::Constant(1, x.row(i).dot(expected)), {});
    REQUIRE(fits.deviances[j] == Approx(misfit).epsilon(1e-7));
  }
}

TEST_CASE("Classical inference matches the closed form", "[regression]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson);
  Dataset data = simulated(family, 90, 5);
  data.x = 3 * data.x.array() + 2;
  const Result result = fit_method(data, "classical", "hypothesis = ['x2=0,x4=0', 'x1-x3=0.5']");
  const Matrix x = with_intercept(data.x);
  const PlainGlm plain = plain_glm(x, data.y, family);
  const double squares = (data.y - plain_product(x, plain.coefficients)).squaredNorm();
  const double df = family == Family::gaussian ? 84 : kInfinity;
  const Matrix covariance =
      plain.inverse_information * (family == Family::gaussian ? squares / df : 1);
  for (Index k = 0; k < 6; ++k) {
    const double se = std::sqrt(covariance(k, k));
    CHECK(result.get(k, Field::estimate) == near(plain.coefficients[k], 1e-8));
    CHECK(result.get(k, Field::se) == Approx(se).epsilon(1e-6));
    // Student's t on 84 degrees of freedom, from tables.
    CHECK(
        result.get(k, Field::upper) ==
        near(plain.coefficients[k] + (family == Family::gaussian ? 1.98861 : 1.95996) * se, 1e-5));
  }
  const double contrast_se = std::sqrt(covariance(1, 1) + covariance(3, 3) - 2 * covariance(1, 3));
  CHECK(value_of(result, "x1-x3=0.5", Field::p_value) ==
        Approx(two_sided_p_value(
            (plain.coefficients[1] - plain.coefficients[3] - 0.5) / contrast_se, df)));
  if (family != Family::gaussian) return;
  const Matrix reduced = x(Eigen::indexing::all, Indices{0, 1, 3, 5});
  const double f =
      ((data.y - plain_product(reduced, plain_glm(reduced, data.y, family).coefficients))
           .squaredNorm() -
       squares) /
      2 / (squares / df);
  CHECK(value_of(result, "x2=0,x4=0", Field::p_value) == Approx(std::pow(1 + 2 * f / df, -df / 2)));
}

TEST_CASE("Separation is flagged, with no interval", "[regression][hard]") {
  const Result result = fit_method(
      dataset_of(Matrix{{1}, {2}, {3}, {4}}, Vector{{0, 0, 1, 1}}, Family::binomial), "classical");
  CHECK(flags_of(result, "x1").has(Flag::separation));
  for (const Field field : {Field::estimate, Field::lower, Field::p_value})
    CHECK(std::isnan(value_of(result, "x1", field)));
}

TEST_CASE("A column that separates only some rows spoils only its own estimate",
          "[regression][hard]") {
  const Family family = GENERATE(Family::binomial, Family::poisson);
  Dataset data = simulated(family, 100, 4);
  data.x.col(3).setZero();
  data.x.col(3).tail(5).setOnes();
  data.y.tail(5).setZero();
  const Design design(data.x);
  const Regression sample(design, Response(data), first_indices(100));
  const ColumnTiles tiles(design, first_indices(4));
  for (const Indices& selected : {Indices{0}, Indices{0, 3}}) {
    const PartialFits fits = partial_regressions(sample, selected, tiles);
    CHECK(std::isnan(fits.estimates[3]));
    CHECK(fits.flags[3].has(Flag::separation));
  }
  const Vector expected =
      plain_glm(with_intercept(data.x(first_indices(95), Indices{2, 0})), data.y.head(95), family)
          .coefficients;
  CHECK(partial_regressions(sample, {0, 3}, tiles).estimates[2] == near(expected[1], 1e-5));
}

TEST_CASE("Partial fits keep their accuracy with huge counts, rare events and near copies",
          "[regression][hard]") {
  const auto [family, kind] =
      GENERATE(std::pair{Family::poisson, 0}, std::pair{Family::poisson, 1},
               std::pair{Family::binomial, 0}, std::pair{Family::binomial, 1});
  Dataset data = simulated(family, 400, 16);
  if (family == Family::poisson && kind == 1) data.y = 1e8 + 1e4 * data.y.array();
  if (family == Family::binomial && kind == 1) data.y.tail(370).setOnes();
  for (Index j = 10; j < 16; ++j)
    data.x.col(j) = data.x.col(0) + std::pow(0.3, j - 9) * data.x.col(j);
  const Design design(data.x);
  const Regression sample(design, Response(data), first_indices(400));
  const PartialFits fits =
      partial_regressions(sample, {0, 2}, ColumnTiles(design, first_indices(16)));
  for (Index j = 3; j < 16; ++j) {
    const JointEstimate direct = estimate_jointly(sample, {j}, {0, 2}).slopes;
    CAPTURE(family, kind, j);
    CHECK(std::abs(fits.estimates[j] - direct.estimate[0]) <
          3e-5 * std::sqrt(direct.covariance(0, 0)));
  }
}

TEST_CASE("Samples that share a pass over the columns get their own fits", "[regression]") {
  const Dataset data = simulated(GENERATE(Family::gaussian, Family::poisson), 80, 37);
  const Design design(data.x);
  const ColumnTiles tiles(design, first_indices(37));
  const std::vector<Regression> samples{{design, Response(data), first_indices(50)},
                                        {design, Response(data), first_indices(79)}};
  const std::vector<Indices> selections{{0, 2, 30}, {4}};
  const std::vector<PartialFits> together = partial_regressions(samples, selections, tiles);
  for (const std::size_t k : {0, 1})
    CHECK(together[k].estimates == partial_regressions(samples[k], selections[k], tiles).estimates);
}

TEST_CASE("Identical columns have no separate estimates", "[regression][hard]") {
  Dataset data = simulated(Family::gaussian, 50, 4);
  const double alone = value_of(fit_method(dataset_of(data.x.leftCols(3), data.y), "classical"),
                                "x3", Field::p_value);
  data.x.col(3) = data.x.col(0);
  const Result result = fit_method(data, "classical");
  for (const char* term : {"x1", "x4"}) {
    CHECK(flags_of(result, term).has(Flag::collinear));
    CHECK(std::isnan(value_of(result, term, Field::estimate)));
  }
  CHECK(value_of(result, "x3", Field::p_value) == Approx(alone));
}

TEST_CASE("Partial regressions in single precision are within 3e-5 standard errors",
          "[regression]") {
  const double unit = GENERATE(1.0, 1e-60, 1e60);
  Dataset data = simulated(Family::gaussian, 200, 403);
  data.x.col(50) = data.x.col(0) + 1e-3 * data.x.col(300);
  data.x.col(100) = data.x.col(2) + 0.3 * data.x.col(301);
  data.x.col(150).head(120).setConstant(4);
  const Design design(data.x);
  const Regression sample(design, Response(unit * data.y), first_indices(120));
  const Indices selected = first_indices(GENERATE(3, 14, 30));
  const ColumnTiles tiles(design, first_indices(403), true);
  REQUIRE(tiles.has_singles());
  const PartialFits rough = partial_regressions(sample, selected, tiles);
  const PartialFits exact = partial_regressions(sample, selected, tiles, true);
  for (Index j = 0; j < 403; ++j) {
    CAPTURE(unit, j);
    REQUIRE(rough.flags[j].any() == (j == 150));
    if (j != 150)
      REQUIRE(std::abs(rough.estimates[j] - exact.estimates[j]) < 3e-5 * exact.standard_errors[j]);
  }
}

}  // namespace hdsim
