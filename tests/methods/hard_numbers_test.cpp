// Awkward numbers, put to every method at once.

#include <cmath>

#include <fmt/format.h>

#include "engine/registry/registry.h"
#include "methods/core/discoveries.h"
#include "methods/core/errors.h"
#include "support/system/machine.h"
#include "tests/methods/every_method.h"
#include "tests/methods/survival_data.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {

TEST_CASE("A constant column is NA and flagged, and changes nothing else", "[hard]") {
  const Dataset clean = drawn(GENERATE(Family::gaussian, Family::binomial, Family::cox), 1000, 4);
  Dataset data = dataset_of(Matrix::Constant(1000, 5, 14.62), clean.y, clean.family);
  data.x.leftCols(4) = clean.x;
  data.events = clean.events;
  for (const std::string& method : methods_for(data.family)) {
    CAPTURE(method);
    const Result result = quick_fit(data, method);
    const Field field = result.has(Field::estimate) ? Field::estimate : telling_field(result);
    CHECK(flags_of(result, "x5").has(Flag::constant));
    CHECK(std::isnan(value_of(result, "x5", field)));
    expect_same(result, quick_fit(clean, method), field, 1e-6);
  }
}

TEST_CASE("Scaling or shifting columns changes no p-value", "[hard]") {
  const Dataset clean =
      drawn(GENERATE(Family::gaussian, Family::binomial, Family::poisson, Family::cox), 100, 8);
  Dataset data = clean;
  data.x.col(0) *= 1e-8;
  data.x.col(1) *= 1e8;
  data.x.col(2).array() += 1e6;
  for (const std::string& method : methods_for(data.family)) {
    CAPTURE(method);
    const Result expected = quick_fit(clean, method);
    expect_same(quick_fit(data, method), expected, telling_field(expected), 1e-4);
  }
}

TEST_CASE("The units of a Gaussian response change no p-value", "[hard]") {
  const Dataset clean = simulated(Family::gaussian, 60, 8);
  Dataset data = clean;
  data.y = GENERATE(1e-8, 1e8) * (data.y.array() + 1e4);
  for (const std::string& method : methods_for(data.family)) {
    // The first's ridge term and the second's W are in the response's units, by definition.
    if (method == "elastic-net" || method == "knockoff") continue;
    CAPTURE(method);
    const Result expected = quick_fit(clean, method);
    expect_same(quick_fit(data, method), expected, telling_field(expected), 1e-4);
  }
}

TEST_CASE("One column, and an empty selection, work", "[hard]") {
  const Dataset data =
      drawn(GENERATE(Family::gaussian, Family::binomial, Family::poisson, Family::cox), 200, 1);
  for (const std::string& method : methods_for(data.family)) {
    CAPTURE(method);
    const Result result = quick_fit(data, method, 200);
    if (selects_sparingly(method)) continue;
    CHECK(value_of(result, "x1", telling_field(result)) ==
          near(result.has(Field::p_value) ? 0 : 1, 0.05));
  }
  const Result empty = fit_method(data, "ssglm", "lambda = 1000");
  CHECK(value_of(empty, "x1", Field::selection_frequency) == 0);
  CHECK(value_of(empty, "x1", Field::estimate) == near(0.9, 0.4));
}

TEST_CASE("A constant or impossible response is refused", "[hard]") {
  Dataset data = simulated(Family::gaussian, 30, 4);
  data.y.setConstant(2);
  for (const std::string& method : methods_for(data.family))
    CHECK_THROWS_WITH(quick_fit(data, method), says("constant"));
  data.family = Family::poisson;
  data.y[6] = GENERATE(-1.0, 0.5, kMissing);
  CHECK_THROWS_WITH(validate(data), says("row 7"));
}

TEST_CASE("Huge Poisson means give finite results", "[hard]") {
  const Dataset data = simulated(
      "family = 'poisson'\nn = 100\np = 8\ncoefficients = { at = [1, 2, 3], values = [5, 3, -2] }",
      GENERATE(1, 2, 3));
  for (const char* method : {"classical", "ssglm", "oracle", "lasso", "loco", "isis"}) {
    CAPTURE(method);
    const Result result = quick_fit(data, method);
    CHECK(std::isfinite(value_of(
        result, "x1", result.has(Field::estimate) ? Field::estimate : telling_field(result))));
  }
  CHECK(value_of(quick_fit(data, "classical"), "x1", Field::estimate) == near(5, 0.05));
}

TEST_CASE("A noise-free response is flagged, with no division by zero", "[hard]") {
  Dataset data = simulated(Family::gaussian, 80, 6);
  data.y = 2 * data.x.col(0);
  for (const char* method : {"classical", "oracle", "spares", "spare", "ssglm", "sslasso",
                             "debiased-lasso", "decorrelated-score", "loco-test",
                             "ridge-projection", "bootstrap-debiased", "double-selection"}) {
    CAPTURE(method);
    const Result result = quick_fit(data, method);
    CHECK(result.terms()[0].flags.has(Flag::zero_variance));
    CHECK(flags_of(result, "x4").has(Flag::zero_variance));
    CHECK(std::isnan(value_of(result, "x4", Field::p_value)));
  }
}

TEST_CASE("Identical columns stop no method, and are named", "[hard]") {
  Dataset data = drawn(GENERATE(Family::gaussian, Family::binomial, Family::cox), 80, 8);
  data.x.col(6) = data.x.col(0);
  for (const std::string& method : methods_for(data.family)) {
    CAPTURE(method);
    const Result result = fit_as_user(data, method, quick_options(method)).result;
    CHECK_THAT(all_notes(result), says("x1 = x7"));
    // The method's own result, as a study stores it, must not offer either as a plain discovery.
    const Result own = quick_fit(data, method);
    for (const char* name : {"x1", "x7"}) {
      CHECK(flags_of(result, name).has(Flag::duplicate));
      const Index row = own.row_of(name);
      if (passes(own, row) || is_selected(own, row))
        CHECK(flags_of(own, name).has(Flag::near_copy));
    }
    CHECK(std::isfinite(value_of(result, "x3", telling_field(result))));
    CHECK_FALSE(flags_of(result, "x3").has(Flag::duplicate));
  }
}

TEST_CASE("Threads inside one fit change no digit", "[hard]") {
  const Dataset data = drawn(GENERATE(Family::gaussian, Family::poisson, Family::cox), 50, 40);
  for (const std::string& method : methods_for(data.family)) {
    CAPTURE(method);
    set_threads(1);
    const std::string alone = encode_result(quick_fit(data, method));
    set_threads(3);
    CHECK((encode_result(quick_fit(data, method)) == alone));
  }
  set_threads(granted_threads());
}

}  // namespace hdsim
