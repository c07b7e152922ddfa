// No reference has these methods' numbers, so they are tested by what they promise.

#include <cmath>

#include <fmt/format.h>

#include "methods/discovery/knockoff_sampler.h"
#include "methods/discovery/thresholds.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/kernels/kernels.h"
#include "scenarios/generators/scenario.h"
#include "tests/methods/every_method.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"
#include "tests/support/plain.h"

namespace hdsim {

TEST_CASE("The threshold is the least that holds the estimated rate", "[discovery]") {
  Vector statistics(9);
  statistics << 9, 8, 7, 6, -5, 4, 3, -3, 0;
  CHECK(fdr_threshold(statistics, {.level = 0.25}) == 6);
  CHECK(fdr_threshold(statistics, {.level = 0.4}) == 4);
  CHECK(fdr_threshold(statistics, {.level = 0.5}) == 3);
  CHECK(fdr_threshold(statistics, {.level = 0.2}) == kInfinity);
  CHECK(fdr_threshold(statistics, {.level = 0.2, .plus_one = false}) == 4);
}

TEST_CASE("Equal inclusion rates are dropped only if all of them fit in the level", "[discovery]") {
  Vector rates(7);
  rates << 0, 0.03, 0.03, 0.235, 0.235, 0.235, 0.235;
  CHECK(least_kept_rate(rates, 0.05) == 0.03);
  CHECK(least_kept_rate(rates, 0.06) == 0.235);
  CHECK(least_kept_rate(rates, 0.3) == 0.235);
  CHECK(least_kept_rate(rates.head(3), 0.1) == kInfinity);
}

TEST_CASE("Knockoffs from a known covariance can be swapped with their columns", "[discovery]") {
  FileCache files;
  const Scenario scenario(
      parse_toml("n = 40000\np = 5\ncovariance = { kind = 'ar1', rho = 0.9 }", "test"),
      {Seed(1), &files});
  const Matrix sigma = scenario.shape().covariance();
  CHECK(sigma(0, 2) == near(0.81, 1e-12));
  const Matrix x = scenario.generate(1).data.x;
  const KnockoffLaw law(sigma);
  const Matrix knockoffs = KnockoffSampler(x, law).draw(Seed(2));
  CHECK(law.s.minCoeff() > 0.05);
  CHECK((cross_product(knockoffs, knockoffs) / 40000 - sigma).cwiseAbs().maxCoeff() < 0.03);
  CHECK((cross_product(x, knockoffs) / 40000 - sigma + Matrix(law.s.asDiagonal()))
            .cwiseAbs()
            .maxCoeff() < 0.03);
}

TEST_CASE("Knockoffs hold their rate with the design's covariance, which real data lack",
          "[discovery]") {
  const Scratch scratch;
  const Summary summary = run_toml(R"(
    replicates = 60
    method = [{ name = "knockoff", fdr = 0.3, covariance = "design" }]
    [data]
    n = 80
    p = 100
    covariance = { kind = "inverse-toeplitz", rho = 0.5 }
    coefficients = { count = 8, values = 1.5, placement = "even" })",
                                   scratch / "out");
  const SeriesSummary& series = summary.cells[0].series[0];
  CHECK(series.find("all", "fdr")->value <= 0.3 + 2 * series.find("all", "fdr")->mcse);
  CHECK(series.find("signals", "selection_frequency")->value > 0.5);
  const Dataset data = simulated(Family::gaussian, 40, 50);
  CHECK_THROWS_WITH(fit_method(data, "knockoff", "covariance = 'design'"), says("only in a study"));
  CHECK_THAT(all_notes(fit_method(data, "knockoff")), says("true covariance"));
}

TEST_CASE("Knockoffs have the moments that swapping needs, at the greatest entropy",
          "[discovery]") {
  const auto [n, p] = GENERATE(table<Index, Index>({{30, 8}, {8, 40}}));
  const Matrix x = plain_standardised(
      simulated(fmt::format("n = {}\np = {}\ncovariance = {{ kind = 'ar1', rho = 0.8 }}", n, p)).x);
  const KnockoffSampler sampler(x);
  Matrix sigma = (1 - sampler.shrinkage()) * cross_product(x, x) / static_cast<double>(n);
  sigma.diagonal().setOnes();
  const Matrix s = sampler.s().asDiagonal();
  const Matrix room = InverseFactor::of(2 * sigma - s).inverse();
  CHECK((room.diagonal().cwiseProduct(sampler.s()).array() - 1).abs().maxCoeff() < 0.02);

  const Matrix pull = product(InverseFactor::of(sigma).inverse(), s);
  const Matrix mean = x - product(x, pull);
  constexpr Index kDraws = 1500;
  Matrix sum = Matrix::Zero(n, p);
  Matrix squares = Matrix::Zero(p, p);
  for (Index k = 0; k < kDraws; ++k) {
    const Matrix noise = sampler.draw(Seed(k)) - mean;
    sum += noise;
    squares += cross_product(noise, noise);
  }
  CHECK((sum / kDraws).cwiseAbs().maxCoeff() < 0.11);
  CHECK(
      (squares / static_cast<double>(kDraws * n) - 2 * s + product(s, pull)).cwiseAbs().maxCoeff() <
      0.05);
}

TEST_CASE("Each selection method keeps its promise, and has power", "[discovery]") {
  const Scratch scratch;
  const Summary summary = run_toml(R"(
    replicates = 30
    skip_other_families = true
    method = [{ name = "stability", expected_false = 4 }, { name = "knockoff", fdr = 0.2 },
              { name = "mirror", fdr = 0.2, resamples = 10 }]
    setting = [{ name = "linear" }, { name = "logistic", data.family = "binomial", data.n = 500 },
               { name = "counts", data.family = "poisson", data.coefficients.values = 0.4 },
               { name = "null", data.coefficients.count = 0 }]
    [data]
    n = 200
    p = 80
    covariance = { kind = "ar1", rho = 0.4 }
    coefficients = { count = 10, values = 0.7, placement = "even", signs = "alternating" })",
                                   scratch / "out");
  CHECK(summary.cells[1].series.size() == 2);
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    for (std::size_t s = 0; s < summary.cells[c].series.size(); ++s) {
      const SeriesSummary& series = summary.cells[c].series[s];
      const SelectionPromise promise = summary.outline.cells[c].series[s].traits.promise;
      CAPTURE(c, series.label);
      CHECK(series.failed == 0);
      CHECK(promise.level == (series.label == "stability" ? 4 : 0.2));
      const Measured* error = series.find("all", promise.measure);
      CHECK(error->value <= promise.level + 2 * error->mcse);
      if (c < 3) CHECK(series.find("signals", "selection_frequency")->value > 0.5);
    }
  }
}

TEST_CASE("An empty selection says that it needs more signals", "[discovery]") {
  const Result result =
      fit_method(simulated(Family::gaussian, 100, 8), GENERATE("knockoff", "mirror"));
  CHECK(value_of(result, "x1", Field::selected) == 0);
  CHECK_THAT(result.notes().back(), says("about 10 clear signals"));
}

}  // namespace hdsim
