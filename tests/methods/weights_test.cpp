// Weights and clusters: R's results, and what they may and may not change.

#include <cmath>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "engine/store/outcome.h"
#include "methods/data/resampling.h"
#include "methods/solvers/partial_regressions.h"
#include "support/system/machine.h"
#include "tests/methods/every_method.h"
#include "tests/methods/survival_data.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"
#include "tests/support/plain.h"

namespace hdsim {
namespace {

std::vector<std::string> methods_with_clusters(Family family) {
  std::vector<std::string> names = methods_for(family);
  std::erase_if(names,
                [](const std::string& name) { return !registry().method(name).takes.clusters; });
  return names;
}

Field plainest_field(const Result& result) {
  return result.has(Field::estimate) ? Field::estimate : Field::selection_frequency;
}

}  // namespace

TEST_CASE("Weighted and clustered fits are R's", "[weights]") {
  using ReferenceRows = std::vector<CsvRow>;
  for_each_case(
      "weighted-classical.csv", {"family", "case"}, [](Dataset data, const ReferenceRows& rows) {
        const Result result = fit_method(data, "classical");
        expect_reference(result, Field::estimate, rows, "estimate", 1e-6);
        expect_reference(result, Field::se, rows, "se_jackknife", 1e-6);
        expect_reference(fit_method(data, "classical", "sandwich = true"), Field::se, rows,
                         "se_robust", 1e-6);
        const double reach =
            value_of(result, "x2", Field::upper) - value_of(result, "x2", Field::estimate);
        CHECK(reach / value_of(result, "x2", Field::se) ==
              near(data.clusters.empty() ? 1.97196 : 2.04523, 1e-5));
        if (data.family != Family::gaussian || !data.clusters.empty()) return;
        data.weight_kind = WeightKind::precision;
        expect_reference(fit_method(data, "classical"), Field::se, rows, "se_precision", 1e-6);
      });
  for_each_case("weighted-lasso.csv", {"family", "lambda"},
                [](const Dataset& data, const ReferenceRows& rows) {
                  expect_reference(fit_method(data, "lasso", "lambda = " + rows[0].at("lambda")),
                                   Field::estimate, rows, "estimate", 1e-4);
                });
  for_each_case("weighted-debiased.csv", {"case"},
                [](const Dataset& data, const ReferenceRows& rows) {
                  const Result result =
                      fit_method(data, "debiased-lasso", "lambda = 0.15\nnodewise_lambda = 0.1");
                  expect_reference(result, Field::estimate, rows, "estimate", 1e-4);
                  expect_reference(result, Field::se, rows, "se_robust", 1e-4);
                });
}

TEST_CASE("One step for each cluster left out is near a jackknife of whole refits", "[weights]") {
  const Dataset data =
      with_clusters(with_weights(drawn(GENERATE(Family::poisson, Family::cox), 240, 6)), 30);
  for (const auto& [method, options] : std::vector<std::pair<std::string, std::string>>{
           {"classical", ""}, {"debiased-lasso", "lambda = 0.05\nnodewise_lambda = 0.05"}}) {
    Matrix estimates(30, 6);
    for (Index g = 0; g < 30; ++g) {
      Indices rows = first_indices(240);
      std::erase_if(rows, [&](Index i) { return i % 30 == g; });
      Dataset rest = dataset_of(data.x(rows, first_indices(6)), data.y(rows), data.family);
      if (data.family == Family::cox) rest.events = data.events(rows);
      rest.weights = data.weights(rows);
      const Result refit = fit_method(rest, method, options);
      for (Index j = 0; j < 6; ++j)
        estimates(g, j) = value_of(refit, data.names[j], Field::estimate);
    }
    const Result result = fit_method(data, method, options);
    for (Index j = 0; j < 6; ++j) {
      CAPTURE(method, family_name(data.family), j);
      const double squares = (estimates.col(j).array() - estimates.col(j).mean()).square().sum();
      CHECK(value_of(result, data.names[j], Field::se) ==
            Approx(std::sqrt(squares * 29 / 30)).epsilon(0.1));
    }
  }
}

TEST_CASE("Partial regressions carry the weights", "[weights]") {
  const Dataset data = with_weights(
      drawn(GENERATE(Family::gaussian, Family::binomial, Family::poisson, Family::cox), 100, 10));
  const Result oracle = fit_method(data, "oracle", "support = 'x1,x3'");
  const Design design(data);
  const PartialFits fits = partial_regressions({design, data}, {0, 2}, {design, first_indices(10)});
  for (Index j = 0; j < 10; ++j)
    CHECK(fits.estimates[j] ==
          near(oracle.get(j, Field::estimate), data.family == Family::cox ? 0.01 : 1e-4));
}

TEST_CASE("Equal weights and clusters of one row change no estimate", "[weights][property]") {
  const Dataset plain =
      drawn(GENERATE(Family::gaussian, Family::binomial, Family::poisson, Family::cox), 100, 8);
  Dataset weighted = plain;
  weighted.weights = Vector::Constant(100, 7);
  const Dataset clustered = with_clusters(plain, 100);
  for (const std::string& method : methods_with_clusters(plain.family)) {
    CAPTURE(method, family_name(plain.family));
    const Result expected = quick_fit(plain, method);
    const Result by_weights = quick_fit(weighted, method);
    const Result by_clusters = quick_fit(clustered, method);
    expect_same(by_weights, expected, plainest_field(expected), 1e-4);
    expect_same(by_clusters, expected, plainest_field(expected), 1e-4);
    if (expected.has(Field::se)) expect_same(by_weights, by_clusters, Field::p_value, 1e-4);
  }
}

TEST_CASE("The weights' units, the clusters' labels and threads change nothing",
          "[weights][property]") {
  const Dataset data = with_clusters(
      with_weights(drawn(GENERATE(Family::gaussian, Family::binomial, Family::poisson, Family::cox),
                         120, 8)),
      24);
  Dataset other = data;
  other.weights *= 1024;
  for (Index& label : other.clusters) label = -3 * label;
  for (const std::string& method : methods_with_clusters(data.family)) {
    CAPTURE(method, family_name(data.family));
    set_threads(1);
    const Result result = quick_fit(data, method, 200);
    set_threads(3);
    CHECK((encode_result(quick_fit(other, method, 200)) == encode_result(result)));
    if (!result.has(Field::se)) continue;
    CHECK(value_of(result, "x1", Field::estimate) ==
          near(0.9, 4 * value_of(result, "x1", Field::se)));
    CHECK_THAT(all_notes(result), says("only 24 clusters"));
  }
  set_threads(granted_threads());
}

TEST_CASE("Copies of a row in one cluster tell no more than the row", "[weights][property]") {
  Dataset once = drawn(GENERATE(Family::gaussian, Family::poisson, Family::cox), 60, 4);
  once.ties = Ties::breslow;
  Dataset thrice = once;
  thrice.x = once.x.replicate(3, 1);
  thrice.y = once.y.replicate(3, 1);
  thrice.events = once.events.replicate(3, 1);
  for (const auto& [method, options] : std::vector<std::pair<std::string, std::string>>{
           {"classical", ""},
           {"debiased-lasso", "lambda = 0.1\nnodewise_lambda = 0.1"},
           {"ssglm", "resamples = 50\nmax_selected = 2"}}) {
    CAPTURE(method, family_name(once.family));
    expect_same(fit_method(with_clusters(thrice, 60), method, options),
                fit_method(with_clusters(once, 60), method, options), Field::se, 1e-3);
  }
}

TEST_CASE("Folds and splits take whole clusters", "[weights]") {
  Dataset data = drawn(GENERATE(Family::gaussian, Family::binomial, Family::cox), 100, 3);
  for (Index i = 0; i < 100; ++i) data.clusters.push_back(static_cast<Index>(std::sqrt(4 * i)));
  const auto apart = [&](const Indices& some, const Indices& others) {
    std::set<Index> labels;
    for (const Index row : some) labels.insert(data.clusters[row]);
    for (const Index row : others) REQUIRE_FALSE(labels.contains(data.clusters[row]));
    CHECK(some.size() + others.size() == 100);
  };
  for (const Fold& fold : make_folds(Units(data), Response(data), 5, Seed(1))) {
    apart(fold.held_out, fold.training);
    CHECK(static_cast<double>(fold.held_out.size()) ==
          near(20, data.family == Family::gaussian ? 2 : 10));
  }
  const Split split = draw_split(Units(data), 9, false, Seed(1));
  apart(split.estimation_rows, split.selection_rows);
}

TEST_CASE("A column that only one cluster knows of has no jackknife error", "[weights][hard]") {
  Dataset data = with_clusters(drawn(GENERATE(Family::gaussian, Family::cox), 120, 4), 12);
  for (Index i = 0; i < 120; ++i) data.x(i, 3) = data.clusters[i] == data.clusters[0] ? 1 : 0;
  const Result result = fit_method(data, "classical");
  CHECK(flags_of(result, "x4").has(Flag::few_rows));
  CHECK(std::isnan(value_of(result, "x4", Field::se)));
  CHECK(value_of(result, "x1", Field::se) > 0);
}

TEST_CASE("What clusters or weights cannot support is refused", "[weights][hard]") {
  const Dataset data = drawn(Family::gaussian, 60, 5);
  const Dataset few = with_clusters(data, 3);
  for (const char* method : {"classical", "debiased-lasso"})
    CHECK_THROWS_WITH(fit_method(few, method, "hypothesis = 'x1=x2=x3=0'"), says("3 clusters"));
  CHECK_THROWS_WITH(quick_fit(few, "ssglm"), says("splitting 3 clusters"));
  CHECK_THROWS_WITH(fit_method(with_clusters(data, 2), "lasso"), says("needs 3 clusters"));
  CHECK_THROWS_WITH(fit_method(few, "debiased-lasso", "adjustment = 'westfall-young'"),
                    says("westfall-young"));
  CHECK_THROWS_WITH(fit_method(with_weights(data), "ssglm", "selector = 'loco'"),
                    says("with weights"));
}

TEST_CASE("Maximum likelihood gives the covariance of its estimates", "[weights]") {
  const Dataset data = drawn(Family::binomial, 100, 3);
  const TermCovariance covariance = fit_method(data, "classical").covariance();
  REQUIRE(covariance.terms == std::vector<std::string>{"intercept", "x1", "x2", "x3"});
  const Matrix expected =
      plain_glm(with_intercept(data.x), data.y, data.family).inverse_information;
  for (Index k = 0; k < 16; ++k) CHECK(covariance.values[k] == near(expected(k), 1e-7));

  const Result robust = fit_method(with_clusters(drawn(Family::cox, 100, 3), 20), "classical");
  REQUIRE(robust.covariance().terms == data.names);
  CHECK(std::sqrt(robust.covariance().values[4]) == Approx(value_of(robust, "x2", Field::se)));
}

}  // namespace hdsim
