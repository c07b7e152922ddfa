#include "methods/loco/loco.h"

#include <cmath>

#include <fmt/format.h>

#include "methods/families/family.h"
#include "methods/loco/null_model.h"
#include "methods/loco/path_integral.h"
#include "methods/loco/path_statistic.h"
#include "methods/loco/reparametrisation.h"
#include "support/base/ordering.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"
#include "tests/support/plain.h"

namespace hdsim {
namespace {

// Two whole paths, with no shortcut.
std::vector<double> plain_statistics(Subdesign& all, PenalisedProblem problem,
                                     const Indices& dropped, const std::vector<PathNorm>& norms) {
  const Path full = trace_path(all, problem);
  problem.set_factor(dropped, kInfinity, all.columns());
  Path other = trace_path(all, problem, full.front().lambda);
  if (other.front().lambda < full.front().lambda)
    other.insert(other.begin(), {.lambda = full.front().lambda});
  return path_distance(full, other, norms, all.columns());
}

}  // namespace

TEST_CASE("LOCO statistics match those from lars and glmnet", "[loco][reference]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson);
  const std::vector<Result> results =
      loco(reference_data(family), {.norms = {kT11, kT22, kTInfinity}}, Seed());
  std::vector<CsvRow> rows = reference_rows("loco-statistics.csv");
  std::erase_if(rows, [&](const CsvRow& row) { return row.at("family") != family_name(family); });
  const std::vector<std::string> norms{"t11", "t22", "tinf"};
  for (std::size_t k = 0; k < 3; ++k) {
    double top = 0;
    for (const CsvRow& row : rows) top = std::max(top, number(row, norms[k]));
    for (const CsvRow& row : rows) {
      const double expected = number(row, norms[k]);
      const double margin =
          family == Family::gaussian ? 1e-6 * expected : std::max(0.01 * expected, 1e-3 * top);
      CAPTURE(row.at("family"), row.at("term"), norms[k]);
      CHECK(value_of(results[k], row.at("term"), Field::statistic) ==
            near(expected, expected == 0 ? 0 : margin));
    }
  }
}

TEST_CASE("For orthonormal columns the statistics have a closed form", "[loco]") {
  Dataset data = simulated(Family::gaussian, 40, 6);
  data.x = plain_standardised(data.x);
  for (Index j = 0; j < 6; ++j) {
    for (Index k = 0; k < j; ++k)
      data.x.col(j) -= data.x.col(j).dot(data.x.col(k)) / 40 * data.x.col(k);
    data.x.col(j) *= std::sqrt(40.0) / data.x.col(j).norm();
  }
  const std::vector<Result> results =
      loco(data, {.norms = {kT11, kT22, kTInfinity, {.s = 3, .t = 1}}}, Seed());
  for (Index j = 0; j < 6; ++j) {
    const double b = std::abs(data.x.col(j).dot(data.y)) / 40;
    const std::vector<double> expected{b * b / 2, std::sqrt(b * b * b / 3), b,
                                       std::cbrt(b * b * b * b / 4)};
    for (std::size_t k = 0; k < 4; ++k)
      CHECK(results[k].get(j, Field::statistic) == Approx(expected[k]).epsilon(1e-9));
  }
}

TEST_CASE("The integral over a sign change matches quadrature, for any s and t", "[loco]") {
  const PathNorm norm =
      GENERATE(kT11, kT22, PathNorm{.s = 1.5, .t = 3}, PathNorm{.s = 1, .t = kInfinity});
  const std::vector<PathNorm> norms{norm};
  PathIntegral integral(norms, 2);
  integral.add(2, Vector{{1, 0.5}});
  integral.add(0, Vector{{-3, 0.5}});
  double first = 0;
  for (int k = 0; k < 20000; ++k)
    first += std::pow(std::abs(1 - 4 * (k + 0.5) / 20000), norm.s) / 10000;
  const Vector parts{{std::pow(first, 1 / norm.s), 0.5 * std::pow(2, 1 / norm.s)}};
  CHECK(integral.values()[0] == Approx(std::isinf(norm.t)
                                           ? parts.maxCoeff()
                                           : std::pow(parts.array().pow(norm.t).sum(), 1 / norm.t))
                                    .epsilon(1e-6));
}

TEST_CASE("Starting the second path late, or not at all, gives the plain statistic", "[loco]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson);
  const double mixing = GENERATE(1.0, 0.5);
  const Dataset data = simulated(family, 30, 60);
  const Design design(data.x);
  Subdesign all(design);
  const PenalisedProblem problem{.response = Response(data.y, family, 0.2 * data.x.col(5)),
                                 .penalty = mixed_penalty(mixing)};
  const std::vector<PathNorm> norms{kT11, kT22, kTInfinity};
  const Path full = trace_path(all, problem);
  for (Index j = 0; j < 58; j += 3) {
    const Indices dropped = j % 2 == 0 ? Indices{j} : Indices{j, j + 1};
    const std::vector<double> quick = loco_statistics(all, problem, full, dropped, norms);
    const std::vector<double> plain = plain_statistics(all, problem, dropped, norms);
    for (std::size_t k = 0; k < 3; ++k)
      CHECK(quick[k] == near(plain[k], family == Family::gaussian && mixing == 1 ? 1e-9 : 1e-3));
  }
}

TEST_CASE("A draft lies within its margins, and a comparison is that of the full paths", "[loco]") {
  const Family family = GENERATE(Family::binomial, Family::poisson);
  const Index replicate = GENERATE(range(1, 15));
  Dataset data = simulated(family, 50, replicate % 2 == 0 ? 35 : 150, replicate);
  // Counts that grow too large for single precision, and columns that it can barely tell apart.
  if (family == Family::poisson && replicate > 6) {
    const double root = std::pow(5, replicate - 6);
    data.y = root * (root + data.y.array());
  }
  if (replicate % 3 == 0) data.x.col(9) = data.x.col(0) + 1e-2 * data.x.col(20);
  const Design design(data.x);
  Subdesign all(design);
  const PenalisedProblem problem{.response = Response(data),
                                 .penalty = mixed_penalty(replicate % 4 == 1 ? 0.5 : 1)};
  const std::vector<PathNorm> norms{kT11, kT22, kTInfinity};
  const Path full = trace_path(all, problem);
  for (Index j = 0; j < 12; ++j) {
    CAPTURE(family, replicate, j);
    const std::vector<double> exact = loco_statistics(all, problem, full, {j}, norms);
    for (const double gap : {1e-9, 1e-3, 0.5}) {
      const std::vector<double> thresholds{exact[0] * (1 - gap), exact[1] * (1 + gap) + 1e-300,
                                           exact[2] * (1 - gap)};
      REQUIRE(statistics_reach(all, problem, {j}, norms, thresholds) ==
              std::vector{true, false, true});
    }
    if (family == Family::poisson && replicate > 6) continue;
    const auto knots = make_knots(all, problem, {.accuracy = Accuracy::draft});
    const PathDistance draft = loco_distance(all, problem, *knots, {j}, norms);
    for (std::size_t k = 0; k < 3; ++k)
      REQUIRE(std::abs(draft.values[k] - exact[k]) <= draft.margins[k]);
  }
}

TEST_CASE("The test's p-value is that of a plain bootstrap with the null as an offset", "[loco]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson);
  const Dataset data = simulated(family, 50, 12);
  const Result result = loco_test(
      data, {.resamples = 39, .hypotheses = {parse_hypothesis("x1=0.8,x5=0", data.names)}},
      Seed())[0];
  const Design design(data.x);
  Subdesign all(design);
  const Vector offset = 0.8 * (data.x.col(0).array() - data.x.col(0).mean());
  PenalisedProblem problem{Response(data.y, family, offset)};
  const double observed = plain_statistics(all, problem, {0, 4}, {kT11})[0];
  const NullModel model(all, data, {}, Seed());
  Vector beta = dense_values(model.fit(), 12);
  beta[0] = beta[4] = 0;
  const Vector predictor =
      (plain_product(plain_standardised(data.x), beta) + offset).array() + model.fit().intercept;
  double reached = 0;
  for (Index b = 0; b < 39; ++b) {
    problem.response = Response(
        model.draw(Response(data), predictor, Seed().with("resample").with(b)), family, offset);
    reached += plain_statistics(all, problem, {0, 4}, {kT11})[0] >= observed ? 1 : 0;
  }
  CHECK(result.get(0, Field::statistic) == Approx(observed).epsilon(1e-3));
  CHECK(result.get(0, Field::p_value) == (1 + reached) / 40);
}

TEST_CASE("Adaptive weights from all rows overfit, and those from each fold do not", "[loco]") {
  double own = 0;
  double shared = 0;
  for (Index replicate = 1; replicate <= 10; ++replicate) {
    const Dataset data = simulated(Family::gaussian, 100, 500, replicate);
    const Design design(data.x);
    Subdesign all(design);
    const auto variance = [&](bool fold_weights) {
      const NullModel model(all, data, {.fold_weights = fold_weights}, Seed());
      return (data.y - predict(model.fit(), all, all.row_numbers())).squaredNorm() / 100;
    };
    own += variance(true) / 10;
    shared += variance(false) / 10;
  }
  CHECK(own == Approx(1).margin(0.2));
  CHECK(shared < 0.8 * own);
}

TEST_CASE("Stopping early gives the decision of the full bootstrap at every level", "[loco]") {
  const Dataset data = simulated(Family::gaussian, 30, 20, GENERATE(range(1, 13)));
  LocoTestOptions options{
      .norms = {kT11, kT22, kTInfinity},
      .resamples = 199,
      .hypotheses = {parse_hypothesis("x2=0", data.names), parse_hypothesis("x3=0", data.names)}};
  const std::vector<Result> full = loco_test(data, options, Seed());
  options.decide_at = {0.2, 0.1, 0.05, 0.01};
  const std::vector<Result> quick = loco_test(data, options, Seed());
  for (std::size_t k = 0; k < 3; ++k) {
    for (const Index row : {0, 1}) {
      const double bound = quick[k].get(row, Field::p_value);
      const double exact = full[k].get(row, Field::p_value);
      CHECK(
          (quick[k].terms()[row].flags.has(Flag::p_value_bound) ? bound <= exact : bound == exact));
      for (const double level : options.decide_at) CHECK((bound <= level) == (exact <= level));
    }
  }
}

TEST_CASE("Testing all columns together equals testing each alone, and a zero statistic has p = 1",
          "[loco]") {
  const Dataset data = simulated(Family::gaussian, 20, 45);
  const Result together = fit_method(data, "loco-test", "resamples = 30");
  Index zeros = 0;
  for (Index j = 0; j < 45; ++j) {
    const Result alone =
        fit_method(data, "loco-test", fmt::format("resamples = 30\nhypothesis = 'x{}=0'", j + 1));
    CHECK(alone.get(0, Field::p_value) == together.get(j, Field::p_value));
    if (together.get(j, Field::statistic) != 0) continue;
    ++zeros;
    CHECK(together.get(j, Field::p_value) == 1);
  }
  CHECK(zeros > 10);
}

TEST_CASE("Reparametrising keeps the model, and makes each equation one coefficient", "[loco]") {
  const Dataset data = simulated(Family::gaussian, 30, 5);
  // The thesis's own pivots, the first columns, would be singular here.
  const Hypothesis hypothesis = parse_hypothesis("x2+x3-x5=1,2*x2+2*x3+x4=0", data.names);
  const Reparametrisation changed = reparametrise(data.predictors(), hypothesis);
  const Vector beta{{0.3, -1, 2, 0.7, 1.1}};
  Vector theta = beta;
  theta(changed.pivots) = plain_product(hypothesis.contrasts, beta(hypothesis.columns)).col(0);
  CHECK((plain_product(changed.x->matrix(), theta) - plain_product(data.x, beta)).norm() < 1e-12);
  CHECK(reparametrise(data.predictors(), parse_hypothesis("x1-x2=0", data.names)).x->column(1) ==
        data.x.col(0) + data.x.col(1));
}

TEST_CASE("Screening never keeps a zero statistic, and importances add up to 1", "[loco]") {
  const Dataset data = simulated(Family::binomial, 30, 200);
  const Result result = fit_method(data, "loco", "keep = 150");
  double total = 0;
  for (Index j = 0; j < 200; ++j) {
    CHECK((result.get(j, Field::selected) == 1) == (result.get(j, Field::statistic) > 0));
    total += result.get(j, Field::importance);
  }
  CHECK(total == Approx(1));
  const Result strict = fit_method(data, "loco", "threshold = 0.05");
  for (Index j = 0; j < 200; ++j)
    CHECK((strict.get(j, Field::selected) == 1) == (result.get(j, Field::importance) > 0.05));
}

TEST_CASE("Permuting a strong signal changes the path about as much as leaving it out", "[loco]") {
  const Result result =
      fit_method(simulated(Family::gaussian, 200, 6), "loco", "permutations = 60");
  const double importance = value_of(result, "x1", Field::importance);
  CHECK(value_of(result, "x1", Field::importance_lower) <
        value_of(result, "x1", Field::importance_upper));
  for (const Field end : {Field::importance_lower, Field::importance_upper})
    CHECK(value_of(result, "x1", end) == Approx(importance).epsilon(0.2));
}

TEST_CASE("SIS ranks by correlation, and ISIS finds a signal that has none", "[loco]") {
  // Column 4 is uncorrelated with the response (Fan and Lv 2008, section 4.2).
  const Dataset data = simulated(
      "n = 100\np = 300\ncovariance = { kind = 'compound-symmetry', rho = 0.5 }\ncoefficients = { "
      "at = [1, 2, 3, 4], values = [5, 5, 5, -7.5] }");
  const Vector correlations =
      plain_product(plain_standardised(data.x).transpose(), data.y).cwiseAbs();
  for (const char* options : {"keep = 20", "keep = 20\nutility = 'likelihood'"}) {
    const Result marginal = fit_method(data, "sis", options);
    for (Index j = 0; j < 300; ++j)
      REQUIRE(marginal.get(j, Field::rank) ==
              static_cast<double>((correlations.array() >= correlations[j]).count()));
    CHECK(marginal.get(3, Field::selected) == 0);
  }
  const Result iterated = fit_method(data, "isis", "keep = 20");
  for (Index j = 0; j < 4; ++j) CHECK(iterated.get(j, Field::rank) <= 4);
}

TEST_CASE("Refilling by coefficient ranks the added columns as their own regressions do",
          "[loco]") {
  Dataset data = simulated(
      "n = 80\np = 30\ncovariance = { kind = 'ar1', rho = 0.9 }\ncoefficients = { x9 = 20 }");
  data.x.col(20) *= 100;
  // So large a dispersion lets SCAD keep the signal alone.
  const Result result =
      fit_method(data, "isis", "keep = 6\nrefill = 'coefficient'\ndispersion = 50");
  const Matrix z = plain_standardised(data.x);
  std::vector<double> sizes(30, kInfinity);
  for (Index j = 0; j < 30; ++j) {
    if (j != 8)
      sizes[j] = std::abs(
          plain_glm(with_intercept(z(Eigen::indexing::all, Indices{j, 8})), data.y, data.family)
              .coefficients[1]);
  }
  const Indices order = descending_order(sizes);
  for (Index place = 0; place < 30; ++place)
    CHECK(result.get(order[place], Field::rank) == static_cast<double>(place + 1));
}

}  // namespace hdsim
