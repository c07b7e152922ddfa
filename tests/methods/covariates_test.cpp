#include <cmath>

#include <fmt/format.h>

#include "scenarios/files/data_file.h"
#include "tests/methods/every_method.h"

namespace hdsim {
namespace {

Result fit_with(const Dataset& data, const std::string& method, std::string options) {
  if (method == "oracle") options += "\nsupport = 'x1'";
  if (registry().has_option(method, "resamples")) options += "\nresamples = 24";
  return fit_method(data, method, options);
}

void expect_same_but_last(const Result& result, const Result& expected, const std::string& last) {
  const Field field = telling_field(expected);
  // A logistic sampler gives forced columns a wide prior and not a flat one, which moves its draws.
  const double margin = field == Field::inclusion ? 0.02 : 2e-3;
  for (Index row = 0; row < expected.size(); ++row) {
    const Term& term = expected.terms()[row];
    if (term.kind == TermKind::column && term.name != last)
      REQUIRE(value_of(result, term.name, field) == near(expected.get(row, field), margin));
  }
}

}  // namespace

TEST_CASE("A Poisson regression with an offset agrees with R's glm", "[covariates]") {
  const Dataset data =
      read_data_file(source_path("tests/fixtures/reference/rates.csv"), {.family = Family::poisson})
          .data;
  const Result result = fit_method(data, "classical", "offset = 'log_exposure'");
  for (const CsvRow& row : reference_rows("rates-classical.csv")) {
    CHECK(value_of(result, row.at("term"), Field::estimate) == near(number(row, "estimate"), 1e-6));
    CHECK(value_of(result, row.at("term"), Field::se) == near(number(row, "se"), 1e-6));
  }
}

TEST_CASE("In every method, a Gaussian offset is the same as subtracting it", "[covariates]") {
  const Dataset plain = simulated(Family::gaussian, 60, 8);
  Dataset shifted = plain;
  shifted.y += shifted.x.col(7);
  Dataset without = plain;
  without.x.col(7).setZero();
  for (const std::string& method : methods_for(Family::gaussian)) {
    INFO(method);
    expect_same_but_last(fit_with(shifted, method, "offset = 'x8'"), fit_with(without, method, ""),
                         "x8");
  }
}

TEST_CASE("In every method, a forced column takes up any multiple of itself", "[covariates]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson);
  Dataset first = simulated(family, 150, 8);
  first.x.col(7) *= 0.2;
  Dataset second = first;
  second.x.col(7) += 0.3 * second.x.col(6);
  for (const std::string& method : methods_for(family)) {
    INFO(method << " " << static_cast<int>(family));
    const std::string options = "offset = 'x8'\nforced = 'x7'";
    expect_same_but_last(fit_with(second, method, options), fit_with(first, method, options), "x7");
  }
}

TEST_CASE("Simulated rates keep their coverage", "[covariates]") {
  const Scratch scratch;
  const Summary summary = run_toml(R"(
    replicates = 60
    method = [{ name = "classical" }, { name = "oracle" }, { name = "debiased-lasso" },
              { name = "ssglm", resamples = 200 }, { name = "ssglm-calibrated", resamples = 200 }]
    [data]
    family = "poisson"
    n = 120
    p = 10
    exposure = [0.1, 8]
    coefficients = { count = 3, values = 0.3 })",
                                   scratch / "rates");
  for (const SeriesSummary& series : summary.cells[0].series) {
    INFO(series.label);
    CHECK(series.failed == 0);
    CHECK(series.find("all", "coverage")->value == near(0.95, 0.035));
    CHECK(series.find("signals", "bias")->value == near(0, 0.015));
  }
}

}  // namespace hdsim
