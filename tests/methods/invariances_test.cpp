// What must hold of every method in the registry, whatever it computes.

#include <cmath>

#include <fmt/format.h>

#include "engine/measures/roc.h"
#include "methods/core/discoveries.h"
#include "methods/core/random.h"
#include "methods/families/family.h"
#include "tests/methods/every_method.h"
#include "tests/methods/survival_data.h"

namespace hdsim {
namespace {

Dataset with_columns_in_order(const Dataset& data, const Indices& order) {
  Dataset moved = data;
  moved.x = data.x(Eigen::indexing::all, order);
  for (Index k = 0; k < std::ssize(order); ++k) moved.names[k] = data.names[order[k]];
  return moved;
}

// A pair is named in the order of its columns, so it may come back the other way round.
Index matching_row(const Result& result, const Term& term, const Dataset& data) {
  for (Index row = 0; row < result.size(); ++row) {
    if (result.terms()[row].name == term.name) return row;
  }
  REQUIRE(term.kind == TermKind::edge);
  return result.row_of(data.names[term.second] + ":" + data.names[term.first]);
}

void expect_same_rows(const Result& result, const Result& expected, const Dataset& data) {
  REQUIRE(result.size() == expected.size());
  for (Index row = 0; row < expected.size(); ++row) {
    const Term& term = expected.terms()[row];
    const Index other = matching_row(result, term, data);
    CAPTURE(term.name);
    CHECK(flag_names(result.terms()[other].flags) == flag_names(term.flags));
    for (const auto& [field, values] : expected.fields()) {
      const double value = result.get(other, field);
      CAPTURE(field_name(field), value, values[row]);
      CHECK((std::isnan(value) ? std::isnan(values[row])
                               : value == near(values[row], 2e-3 * (1 + std::abs(value)))));
    }
  }
}

constexpr Index kGrowingSignals = 12;

// Every strength has the same columns and the same random numbers behind its response.
Dataset with_signals_of(Family family, double strength, Index replicate) {
  Dataset data = simulated(fmt::format("n = {}\np = 24\ncovariance = {{ kind = 'ar1', rho = 0.2 }}",
                                       family == Family::binomial ? 800 : 400),
                           replicate);
  data.family = family;
  Vector predictors(data.y.size());
  for (Index i = 0; i < data.y.size(); ++i) {
    double predictor = 0;
    for (Index k = 0; k < kGrowingSignals; ++k)
      predictor += (k % 2 == 0 ? strength : -strength) * data.x(i, 2 * k);
    predictors[i] = predictor;
    Random random(Seed(replicate).with("noise").with(i));
    data.y[i] = family == Family::gaussian ? predictor + random.normal()
                : family == Family::poisson
                    ? random.poisson(std::exp(predictor))
                    : static_cast<double>(random.uniform() < 1 / (1 + std::exp(-predictor)));
  }
  return family == Family::cox ? with_survival_times(data, predictors, replicate) : data;
}

// A method that only ranks finds the signals that it puts first.
Index signals_found(const Result& result, const MethodTraits& traits) {
  std::vector<double> scores(result.size());
  for (Index row = 0; row < result.size(); ++row) scores[row] = ranking_score(result, row, traits);
  const Indices leading = largest(scores, kGrowingSignals, -kInfinity);
  const bool decides = result.has(Field::p_value) || result.has(Field::selected);
  Index found = 0;
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    if (term.kind != TermKind::column || term.first % 2 != 0) continue;
    found += (decides ? passes(result, row) || is_selected(result, row) : contains(leading, row))
                 ? 1
                 : 0;
  }
  return found;
}

}  // namespace

TEST_CASE("Renaming the columns changes only the names", "[property][invariance]") {
  const Dataset plain =
      drawn(GENERATE(Family::gaussian, Family::binomial, Family::poisson, Family::cox), 80, 8);
  Dataset odd = plain;
  odd.names = {"x8", "noise", "all", "a b", "1", "x2:x3", "é,\"", "x1"};
  const auto expect_same_numbers = [](const Result& result, const Result& expected) {
    REQUIRE(result.size() == expected.size());
    for (Index row = 0; row < result.size(); ++row) {
      CHECK(result.terms()[row].first == expected.terms()[row].first);
      CHECK(result.terms()[row].flags.bits == expected.terms()[row].flags.bits);
      for (const auto& [field, values] : expected.fields())
        CHECK(fmt::to_string(result.get(row, field)) == fmt::to_string(values[row]));
    }
  };
  for (const std::string& method : methods_for(plain.family)) {
    CAPTURE(method);
    const auto fit = [&](const Dataset& data) {
      return fit_method(
          data, method,
          quick_options(method, 24, data.names[0]) + fmt::format("forced = ['{}']", data.names[3]));
    };
    expect_same_numbers(fit(odd), fit(plain));
  }
  for (const std::string& method : graph_methods()) {
    CAPTURE(method);
    expect_same_numbers(fit_method({.x = odd.x, .names = odd.names}, method),
                        fit_method({.x = plain.x, .names = plain.names}, method));
  }
}

// Resamples and folds draw rows, so they are the same in any order of the columns. Only draws that
// go to the columns themselves are not. With default options those are the knockoffs, and the
// reference columns of ssglm-calibrated once there are over 256.
TEST_CASE("Reordering the columns changes only the order", "[property][invariance]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson, Family::cox);
  const auto [n, p, covariates] = GENERATE(table<Index, Index, std::string>(
      {{200, 8, ""}, {200, 8, "forced = 'x2'\noffset = 'x3'"}, {60, 64, ""}}));
  const Dataset data = drawn(family, n, p, 2);
  const Dataset moved = with_columns_in_order(data, Random(Seed(4)).permutation(p));
  for (const std::string& method : methods_for(family)) {
    // As in its authors' program, sslasso's coordinate descent stops before it has converged.
    if (method == "knockoff" || ((method == "classical" || method == "sslasso") && n <= p))
      continue;
    CAPTURE(method, family_name(family), p, covariates);
    const std::string options = quick_options(method) + covariates;
    expect_same_rows(fit_method(moved, method, options), fit_method(data, method, options), data);
  }
}

TEST_CASE("No test favours the first of two identical columns", "[property][invariance]") {
  Dataset data =
      drawn(GENERATE(Family::gaussian, Family::binomial, Family::poisson, Family::cox), 200, 6, 2);
  data.x.col(4) = data.x.col(0);
  const Dataset moved = with_columns_in_order(data, {4, 1, 2, 3, 0, 5});
  for (const std::string& method : methods_for(data.family)) {
    const Result expected = quick_fit(data, method);
    if (!expected.has(Field::p_value) || registry().has_option(method, "support")) continue;
    CAPTURE(method, family_name(data.family));
    expect_same_rows(quick_fit(moved, method), expected, data);
  }
}

TEST_CASE("Reordering the columns changes only the order of a graph's edges",
          "[property][invariance]") {
  const Dataset data = dataset_of(simulated(Family::gaussian, 80, 7).x, {});
  const Dataset moved = with_columns_in_order(data, Random(Seed(4)).permutation(7));
  for (const std::string& method : graph_methods()) {
    CAPTURE(method);
    expect_same_rows(fit_method(moved, method), fit_method(data, method), data);
  }
}

TEST_CASE("Knockoffs find the same clear signals in any order of the columns",
          "[property][invariance]") {
  const Dataset data = with_signals_of(Family::gaussian, 1, 1);
  const Result moved =
      fit_method(with_columns_in_order(data, Random(Seed(4)).permutation(24)), "knockoff");
  for (Index k = 0; k < kGrowingSignals; ++k)
    CHECK(value_of(moved, data.names[2 * k], Field::selected) == 1);
}

TEST_CASE("On an easy problem no method's power falls as its signals grow",
          "[property][invariance]") {
  // Binary signals stop short of separating the classes, where no estimate would exist.
  const auto [family, strengths, replicate] =
      GENERATE(table<Family, std::vector<double>, Index>({{Family::gaussian, {0.3, 1, 30}, 1},
                                                          {Family::gaussian, {0.3, 1, 30}, 2},
                                                          {Family::gaussian, {0.3, 1, 30}, 3},
                                                          {Family::binomial, {0.5, 1}, 1},
                                                          {Family::poisson, {0.2, 0.5}, 1},
                                                          {Family::cox, {0.3, 0.7}, 1}}));
  std::map<std::string, Index> most_found;
  for (const double strength : strengths) {
    const Dataset data = with_signals_of(family, strength, replicate);
    for (const std::string& method : methods_for(family)) {
      std::string options =
          quick_options(method, registry().has_option(method, "variance") ? 400 : 40,
                        "x1,x3,x5,x7,x9,x11,x13,x15,x17,x19,x21,x23");
      // The problem is easy only for a method that has room for all its signals.
      if (registry().has_option(method, "max_selected")) options += "max_selected = 16\n";
      if (registry().has_option(method, "expected_false")) options += "expected_false = 16\n";
      if (registry().has_option(method, "fdr")) options += "fdr = 0.25\n";
      const Index found =
          signals_found(fit_method(data, method, options), registry().method(method).traits);
      CAPTURE(method, family_name(family), strength);
      CHECK(found >= most_found[method]);
      if (strength == strengths.back()) CHECK(found >= kGrowingSignals - 1);
      most_found[method] = std::max(most_found[method], found);
    }
  }
}

}  // namespace hdsim
