// The Cox family: R's results, optimality conditions, and what may not change a fit.

#include <cmath>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "engine/store/outcome.h"
#include "methods/data/clusters.h"
#include "methods/data/information_root.h"
#include "methods/discovery/discovery.h"
#include "methods/regression/lasso_path.h"
#include "methods/regression/prediction.h"
#include "methods/solvers/cross_validation.h"
#include "methods/solvers/partial_regressions.h"
#include "tests/methods/every_method.h"
#include "tests/methods/survival_data.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"
#include "tests/support/plain.h"

namespace hdsim {
namespace {

using Rows = std::vector<CsvRow>;
const std::vector<std::string> kCoxCase{"data", "case", "ties"};

Vector reference_predictor(const Dataset& data) {
  return Response(data).with_offset(0.5 * data.x.col(1) - 0.4 * data.x.col(6) +
                                    0.3 * data.x.col(14));
}

}  // namespace

TEST_CASE("The partial likelihood, its gradient and Harrell's C are R's", "[cox]") {
  for_each_case("cox-likelihood.csv", kCoxCase, [](const Dataset& data, const Rows& rows) {
    const auto expected = [&](const char* column) {
      return Approx(number(rows[0], column)).epsilon(1e-8);
    };
    const Response response(data);
    const Vector predictor = reference_predictor(data);
    CHECK(response.partial_likelihood(predictor).logarithm() == expected("loglik"));
    CHECK(response.partial_likelihood(response.with_offset(0 * predictor)).logarithm() ==
          expected("loglik_zero"));
    CHECK(concordance(data, predictor) == expected("concordance"));
    CHECK(concordance(data, (data.x.col(1).array() > 0).cast<double>()) ==
          expected("concordance_of_sign"));
    CHECK(lasso_path(data, 1).lambdas[0] == expected("lambda_max"));
  });
  for_each_case("cox-gradient.csv", kCoxCase, [](const Dataset& data, const Rows& rows) {
    const Response response(data);
    Vector gradient(data.rows());
    Curvature curvature;
    response.evaluate(reference_predictor(data), gradient, curvature);
    for (Index i = 0; i < data.rows(); ++i)
      REQUIRE(gradient[i] == near(number(rows[i], "gradient"), 1e-8));
  });
}

TEST_CASE("The information and its root hold however far apart the predictors are", "[cox]") {
  Dataset data = reference_case("survival-tied", Family::cox, "all");
  data.offset = {};
  // The second predictor spans far more than a double's exponent, and nearly orders the times.
  const Vector predictor = reference_predictor(data) - GENERATE(0, 60) * data.y;
  const Response response(data);
  Vector gradient(data.rows());
  Curvature curvature;
  response.evaluate(predictor, gradient, curvature);
  CHECK((gradient - plain_cox_gradient(data, predictor)).norm() < 1e-9);

  const Vector a = data.x.col(0);
  const Vector b = data.x.col(1);
  Vector weighted(data.rows());
  curvature.weigh(a.data(), weighted);
  const Vector difference = plain_cox_gradient(data, predictor - 1e-5 * a) -
                            plain_cox_gradient(data, predictor + 1e-5 * a);
  CHECK((weighted - difference / 2e-5).norm() < 1e-5);
  CHECK(curvature.along(a) == Approx(a.dot(weighted)));

  const InformationRoot root(*curvature.partial, gradient);
  CHECK(root.apply(a.data()).dot(root.apply(b.data())) == Approx(b.dot(weighted)));
  CHECK(root.apply(a.data()).dot(root.residual()) == Approx(a.dot(gradient)));
  CHECK(root.undo(root.apply(a.data())).dot(gradient) == Approx(a.dot(gradient)));
}

TEST_CASE("Cox regressions are coxph's", "[cox]") {
  for_each_case("cox-classical.csv", kCoxCase, [](const Dataset& data, const Rows& rows) {
    const Result result = fit_method(data, "classical");
    REQUIRE(result.size() == 20);
    expect_reference(result, Field::estimate, rows, "estimate", 1e-6);
    expect_reference(fit_method(data, "classical", "sandwich = true"), Field::se, rows, "se_robust",
                     1e-6);
    if (!needs_robust_errors(data)) expect_reference(result, Field::se, rows, "se_model", 1e-6);
    const LinearRule rule = rule_of(result, data, {});
    CHECK(rule.intercept == 0);
    CHECK(Response(data).partial_likelihood(rule.apply(data)).logarithm() ==
          near(number(rows[0], "loglik"), 1e-6));
  });
  for_each_case("cox-partial-regressions.csv", kCoxCase, [](const Dataset& data, const Rows& rows) {
    const Result result = fit_method(data, "oracle", "support = 'x2,x7,x15,x20'");
    expect_reference(result, Field::estimate, rows, "estimate", 1e-6);
    expect_reference(result, Field::se, rows, "se", 1e-6);

    const Design design(data);
    const ColumnTiles tiles(design, first_indices(design.columns()));
    const PartialFits exact = partial_regressions({design, data}, {1, 6, 14, 19}, tiles, true);
    const PartialFits quick = partial_regressions({design, data}, {1, 6, 14, 19}, tiles);
    for (Index j = 0; j < design.columns(); ++j) {
      REQUIRE(exact.estimates[j] == near(number(rows[j], "estimate"), 1e-6));
      REQUIRE(quick.estimates[j] == near(exact.estimates[j], 0.1 * number(rows[j], "se")));
    }
  });
}

TEST_CASE("Penalised Cox fits and their cross-validation are the reference's", "[cox]") {
  for_each_case(
      "cox-penalised-fits.csv", {"data", "case", "ties", "penalty", "lambda"},
      [](const Dataset& data, const Rows& rows) {
        const std::string& penalty = rows[0].at("penalty");
        const bool forced = penalty == "lasso-forced";
        const Result result = fit_method(
            data, forced ? "lasso" : penalty,
            fmt::format("lambda = {}\n{}", rows[0].at("lambda"), forced ? "forced = 'x1,x3'" : ""));
        CHECK(result.size() == data.column_count());
        expect_reference(result, Field::estimate, rows, "estimate", 1e-4);
      });
  for_each_case("cox-cross-validation.csv", kCoxCase, [](const Dataset& data, const Rows& rows) {
    std::vector<Fold> folds(5);
    for (Index i = 0; i < data.rows(); ++i) {
      for (Index k = 0; k < 5; ++k)
        (i % 5 == k ? folds[k].held_out : folds[k].training).push_back(i);
    }
    std::vector<double> grid;
    for (const CsvRow& row : rows) grid.push_back(number(row, "lambda"));
    const ValidationCurve curve =
        cross_validate(Design(data), PenalisedProblem::of(data), folds, grid);
    REQUIRE(curve.losses().size() == rows.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
      CHECK(curve.losses()[k] == Approx(number(rows[k], "loss")).epsilon(1e-4));
      CHECK(curve.errors()[k] == near(number(rows[k], "se"), 1e-4 * number(rows[k], "loss")));
    }
  });
}

TEST_CASE("The de-biased Cox lasso and the score test are the reference's", "[cox]") {
  for_each_case("cox-debiased.csv", kCoxCase, [](const Dataset& data, const Rows& rows) {
    const std::string penalties = "lambda = 0.1\nnodewise_lambda = 0.15\n";
    const bool robust = needs_robust_errors(data);
    const std::string options = penalties + (robust ? "robust = true\n" : "");
    const std::string se = robust ? "se_robust" : "se_model";
    const Result result = fit_method(data, "debiased-lasso", options);
    expect_reference(result, Field::estimate, rows, "estimate", 1e-4);
    expect_reference(result, Field::se, rows, se, 1e-4);
    expect_reference(fit_method(data, "debiased-lasso", penalties + "robust = true"), Field::se,
                     rows, "se_robust", 1e-4);
    if (!robust)
      expect_reference(fit_method(data, "decorrelated-score", options), Field::statistic, rows,
                       "score_z", 1e-4);

    double left = data.events.sum();
    for (const CsvRow& row : rows) left -= number(row, "lasso") != 0 ? 1 : 0;
    const double factor = data.events.sum() / left;
    const Result adjusted = fit_method(data, "debiased-lasso", options + "df_adjusted = true");
    const double lasso = number(rows[1], "lasso");
    CHECK(value_of(adjusted, "x2", Field::se) == near(factor * number(rows[1], se), 1e-4));
    CHECK(value_of(adjusted, "x2", Field::estimate) ==
          near(lasso + factor * (number(rows[1], "estimate") - lasso), 1e-4));
  });
}

TEST_CASE("Whole paths meet the optimality conditions, with weights and survival times",
          "[cox][weights]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson, Family::cox);
  Dataset data = drawn(family, 60, 150);
  if (family != Family::cox || GENERATE(false, true)) {
    data = with_weights(data);
    // Weights that follow a column move its mean and variance far from the plain ones.
    data.weights.array() *= (-data.x.col(7).array().square()).exp();
    data.forced = {4};
    data.offset = 0.1 * data.x.col(9);
    if (family == Family::cox) {
      data.y = (4 * data.y).array().floor();
      data.strata = with_clusters(data, 2).clusters;
    }
  }
  const Design design(data);
  Subdesign all(design);
  const auto solver = make_path_solver(all, PenalisedProblem::of(data));
  for (const double lambda : lambda_grid(solver->lambda_max(), 0.005, 15)) {
    CAPTURE(family_name(family), lambda);
    solver->solve(lambda);
    REQUIRE(relative_gap(data, solver->fit()) < 1.01e-5);
  }
}

TEST_CASE("SCAD and MCP leave clear Cox signals unshrunk", "[cox]") {
  const Dataset data = drawn(Family::cox, 400, 10);
  const Result oracle = fit_method(data, "oracle", "support = 'x1,x3'");
  const Result result = fit_method(data, GENERATE("scad", "mcp"), "lambda = 0.08");
  for (const char* term : {"x1", "x3"})
    CHECK(value_of(result, term, Field::estimate) ==
          near(value_of(oracle, term, Field::estimate), 1e-3));
}

TEST_CASE("No increasing map of time changes any digit", "[cox][property]") {
  Dataset data = drawn(Family::cox, 80, 8);
  data.y = (5 * data.y).array().floor();
  data.strata = with_clusters(data, 2).clusters;
  REQUIRE(data.y.minCoeff() == 0);
  Dataset mapped = data;
  mapped.y = 1e6 * (data.y.array() + 1).log() + 3;
  CHECK(methods_for(Family::cox).size() == 16);
  for (const std::string& method : methods_for(Family::cox)) {
    CAPTURE(method);
    const Result result = quick_fit(data, method);
    CHECK(result.size() == 8);
    CHECK((encode_result(quick_fit(mapped, method)) == encode_result(result)));
  }
}

TEST_CASE("No censoring, one time for all, and a stratum without events are ordinary",
          "[cox][hard]") {
  Dataset data = drawn(Family::cox, 120, 5);
  const int kind = GENERATE(0, 1, 2);
  if (kind == 0) data.events.setOnes();
  if (kind == 1) {
    data.events = (data.y.array() < 0.5).cast<double>();
    data.y.setZero();
  }
  for (Index i = 0; kind == 2 && i < data.rows(); ++i)
    data.strata.push_back(data.events[i] == 0 && i % 2 == 0 ? 9 : -1);
  for (const std::string& method : methods_for(Family::cox)) {
    CAPTURE(kind, method);
    const Result result = quick_fit(data, method);
    CHECK(std::isfinite(value_of(result, "x1", telling_field(result))));
  }
}

TEST_CASE("A column that is constant within every stratum is constant", "[cox][hard]") {
  Dataset data = drawn(Family::cox, 90, 5);
  data.strata = with_clusters(data, 3).clusters;
  for (Index i = 0; i < data.rows(); ++i) data.x(i, 4) = static_cast<double>(data.strata[i]);
  for (const std::string& method : methods_for(Family::cox)) {
    CAPTURE(method);
    CHECK(flags_of(quick_fit(data, method), "x5").has(Flag::constant));
  }
}

TEST_CASE("A monotone likelihood is flagged, and spares the other columns", "[cox][hard]") {
  Dataset data = drawn(Family::cox, 120, 4);
  Indices others;
  for (Index i = 0; i < data.rows(); ++i) {
    data.x(i, 3) = i % 4 == 0 ? 1 : 0;
    if (i % 4 == 0) data.events[i] = 0;
    if (i % 4 != 0) others.push_back(i);
  }
  for (const char* method :
       {"classical", "oracle", "ssglm", "ssglm-calibrated", "debiased-lasso"}) {
    CAPTURE(method);
    const Result result = quick_fit(data, method, 100);
    CHECK(flags_of(result, "x4").has(Flag::separation));
    CHECK(std::isnan(value_of(result, "x4", Field::p_value)));
    CHECK(value_of(result, "x1", Field::p_value) < 0.01);
  }
  CHECK(flags_of(fit_method(data, "lasso", "forced = 'x4'"), "x4").has(Flag::separation));
  // In the limit, the rows without events have left every risk set.
  Dataset rest = dataset_of(data.x(others, Indices{0, 1, 2}), data.y(others), Family::cox);
  rest.events = data.events(others);
  for (const Field field : {Field::estimate, Field::se})
    expect_same(fit_method(data, "classical"), fit_method(rest, "classical"), field, 1e-6);

  data.x.col(3) = -data.y;
  CHECK(flags_of(fit_method(data, "classical"), "x4").has(Flag::separation));
}

TEST_CASE("Folds share out the events, and are no more than those", "[cox]") {
  Dataset data = drawn(Family::cox, 40, 3);
  data.events.setZero();
  data.events.head(4).setOnes();
  const std::vector<Fold> folds = make_folds(Units(data), Response(data), 10, Seed(1));
  REQUIRE(folds.size() == 4);
  for (const Fold& fold : folds) CHECK(data.events(fold.held_out).sum() == 1);
  CHECK_THROWS_WITH(quick_fit(data, "ssglm"), says("6 events"));
  data.events.head(2).setZero();
  CHECK_THROWS_WITH(fit_method(data, "lasso"), says("3 events"));
}

TEST_CASE("Calibrated SSGLM divides Cox estimates and errors alike", "[cox]") {
  const Dataset data = drawn(Family::cox, 100, 12);
  const std::string options = "resamples = 50\nmax_selected = 5";
  const Result plain = fit_method(data, "ssglm", options);
  double size = 0;
  for (const double share : plain.fields().at(Field::selection_frequency)) size += share;
  const double divisor = 1 + size / std::sqrt(50 * data.events.sum() / 2);
  CHECK(value_of(fit_method(data, "ssglm-calibrated", options), "x1", Field::estimate) ==
        Approx(value_of(plain, "x1", Field::estimate) / divisor));
}

TEST_CASE("Impossible survival data and options are refused by name", "[cox][hard]") {
  const Dataset good = drawn(Family::cox, 40, 4);
  const auto refused = [&](const std::string& words, const auto& spoil) {
    Dataset data = good;
    spoil(data);
    CHECK_THROWS_WITH(validate(data, kWeightsAndClusters), says(words));
  };
  refused("row 7: the response is -1", [](Dataset& data) { data.y[6] = -1; });
  refused("row 3: the status is 2", [](Dataset& data) { data.events[2] = 2; });
  refused("no events", [](Dataset& data) { data.events.setZero(); });
  refused("needs a status", [](Dataset& data) { data.events = {}; });
  refused("strata must have a label", [](Dataset& data) { data.strata = {1, 2}; });
  refused("only the family cox", [](Dataset& data) { data.family = Family::gaussian; });
  refused("precision weights", [](Dataset& data) {
    data = with_weights(data);
    data.weight_kind = WeightKind::precision;
  });

  for (const std::string& method : methods_for(Family::gaussian)) {
    if (!contains(methods_for(Family::cox), method))
      CHECK_THROWS_WITH(quick_fit(good, method), says("the family cox"));
  }
  CHECK_THROWS_WITH(knockoff_selection(good, {}, Seed()), says("knockoff does not take"));
  CHECK_THROWS_WITH(fit_method(good, "ssglm", "selector = 'boosting'"), says("boosting"));
  CHECK_THROWS_WITH(fit_method(good, "decorrelated-score", "drop_intercepts = true"),
                    says("drop_intercepts"));
  for (const char* selector : {"sis", "loco", "mcp"})
    CHECK_NOTHROW(
        fit_method(good, "ssglm", fmt::format("resamples = 10\nselector = '{}'", selector)));
}

}  // namespace hdsim
