#include "scenarios/generators/scenario.h"

#include <cmath>

#include <fmt/format.h>

#include "methods/families/family.h"
#include "methods/graph/glasso_path.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"
#include "tests/support/plain.h"

namespace hdsim {
namespace {

Scenario scenario_of(const std::string& table, const std::filesystem::path& folder = {}) {
  FileCache files(folder);
  return {parse_toml(table, "test"), {Seed(1), &files}};
}

double moment(const Vector& values, int power) {
  return (values.array() - values.mean()).pow(power).mean();
}

}  // namespace

TEST_CASE("Each covariance is the one that was asked for", "[scenarios]") {
  const Scratch scratch;
  scratch.write("sigma.csv", "2,0.6,0,0\n0.6,1,0,0\n0,0,1,-0.5\n0,0,-0.5,1\n");
  const auto [keys, expected] = GENERATE(table<std::string, Matrix>(
      {{"kind = 'identity'", Matrix::Identity(4, 4)},
       {"kind = 'ar1', rho = -0.5", Matrix{{1, -0.5, 0.25, -0.125},
                                           {-0.5, 1, -0.5, 0.25},
                                           {0.25, -0.5, 1, -0.5},
                                           {-0.125, 0.25, -0.5, 1}}},
       {"kind = 'compound-symmetry', rho = -0.3", 1.3 * Matrix::Identity(4, 4).array() - 0.3},
       {"kind = 'block', size = 2, rho = [0.2, 0.8]",
        Matrix{{1, 0.2, 0, 0}, {0.2, 1, 0, 0}, {0, 0, 1, 0.8}, {0, 0, 0.8, 1}}},
       {"kind = 'block', size = 3, rho = 0.5, within = 'compound-symmetry'",
        Matrix{{1, 0.5, 0.5, 0}, {0.5, 1, 0.5, 0}, {0.5, 0.5, 1, 0}, {0, 0, 0, 1}}},
       {"kind = 'file', path = 'sigma.csv'",
        Matrix{{2, 0.6, 0, 0}, {0.6, 1, 0, 0}, {0, 0, 1, -0.5}, {0, 0, -0.5, 1}}}}));
  const std::string data = "n = 40000\np = 4\ncovariance = { " + keys + " }";
  CHECK((sample_covariance(scenario_of(data, scratch / "").generate(1).data.x) - expected)
            .cwiseAbs()
            .maxCoeff() < 0.05);
  const Matrix uniform =
      scenario_of(data + "\nmargins = 'uniform'", scratch / "").generate(1).data.x;
  CHECK((uniform.minCoeff() > 0 && uniform.maxCoeff() < 1));
  CHECK(moment(uniform.col(0), 2) == near(1.0 / 12, 0.002));
}

TEST_CASE("Responses have their family's moments", "[scenarios]") {
  const auto [keys, mean, variance, third] = GENERATE(table<std::string, double, double, double>(
      {{"noise_sd = 2", 1, 4, 0},
       {"noise = { kind = 't', df = 12 }", 1, 1, 0},
       {"noise = { kind = 'skewed', skewness = 1.5 }", 1, 1, 1.5},
       {"family = 'binomial'", 0.7311, 0.1966, -0.0909},
       {"family = 'poisson'", 2.718, 2.718, 2.718},
       {"family = 'negative-binomial'\nsize = 10", 2.718, 3.457, 5.337}}));
  const Vector y = simulated("n = 200000\np = 1\nintercept = 1\n" + keys).y;
  CHECK(y.mean() == near(mean, 0.02));
  CHECK(moment(y, 2) == Approx(variance).epsilon(0.03));
  CHECK(moment(y, 3) == near(third, 0.05 * std::pow(variance, 1.5)));
}

TEST_CASE("Data depend on a cell's content, not on how it is written", "[scenarios]") {
  const Dataset plain = simulated("n = 20\np = 5\ncoefficients = { x2 = 1 }");
  const Dataset wordy = simulated(
      "p = 5.0\nn = 20\nnoise_sd = 1.0\ncovariance = { kind = 'ar1', rho = 0 }\ncoefficients = { "
      "at = [4, 2], values = [0, 1.0] }");
  CHECK(plain.x == wordy.x);
  CHECK(plain.y == wordy.y);
  CHECK(plain.x != simulated("n = 20\np = 5\ncoefficients = { x2 = 1 }", 2).x);
}

TEST_CASE("Drawn coefficients are drawn once, within their range, beside the given ones",
          "[scenarios]") {
  const Scenario scenario = scenario_of(
      "n = 10\np = 50\nnoise_sd = 0\n[coefficients]\nx1 = 3\ndrawn = { group = 'small', count = "
      "30, uniform = [0.1, 0.2], random_signs = true }");
  const auto [data, truth] = scenario.generate(1);
  const Vector small = truth.coefficients(scenario.details().groups.at("small"));
  CHECK(truth.coefficients == scenario.generate(2).truth.coefficients);
  CHECK((truth.coefficients.array() != 0).count() == 31);
  CHECK((small.cwiseAbs().minCoeff() >= 0.1 && small.maxCoeff() <= 0.2 && small.minCoeff() < 0));
  CHECK((data.y - plain_product(data.x, truth.coefficients)).norm() < 1e-12);
}

TEST_CASE("A real design keeps its columns and gets a simulated response", "[scenarios]") {
  const Scenario scenario = scenario_of("design = 'gaussian.csv'\ncoefficients = { x7 = 2 }",
                                        source_path("tests/fixtures/reference"));
  CHECK(scenario.generate(1).data.x == reference_data(Family::gaussian).x);
  CHECK(scenario.generate(1).data.y != scenario.generate(2).data.y);
}

TEST_CASE("Graphs have their pattern, and are fixed or drawn anew as asked", "[scenarios]") {
  const std::string size = "family = 'gaussian-graphical'\nn = 20000\np = 8\n";
  const Scenario banded = scenario_of(size + "graph = { kind = 'banded' }");
  const auto [data, truth] = banded.generate(1);
  for (Index a = 0; a < 8; ++a) {
    for (Index b = 0; b < 8; ++b)
      CHECK((truth.graph.precision(a, b) != 0) == (std::abs(a - b) <= 2));
  }
  CHECK((plain_inverse(sample_covariance(data.x)) - truth.graph.precision).cwiseAbs().maxCoeff() <
        0.05);
  CHECK(truth.graph.precision != banded.generate(2).truth.graph.precision);
  const Scenario fixed =
      scenario_of(size + "graph = { kind = 'random', probability = 0.3, redraw = false }");
  CHECK(fixed.generate(1).truth.graph.precision == fixed.generate(2).truth.graph.precision);
}

TEST_CASE("An impossible design is refused with its key, value and limit", "[scenarios][hard]") {
  const Scratch scratch;
  scratch.write("indefinite.csv", "1,2\n2,1\n");
  scratch.write("small.csv", "a,b\n1,2\n2,1\n4,5\n3,7\n");
  const auto [keys, message] = GENERATE(table<std::string, std::string>(
      {{"n = 0\np = 5", "line 1: data.n = 0: it must be a whole number from 3"},
       {"n = 9\np = 5\ncovariance = { kind = 'ar1', rho = 1 }",
        "data.covariance.rho = 1: the correlation is not positive definite"},
       {"n = 9\np = 5\ncovariance = { kind = 'compound-symmetry', rho = -0.3 }", "above -0.25"},
       {"n = 9\np = 5\ncoefficients = { at = [6], values = 1 }",
        "6 is not a column: they count from 1 to p = 5"},
       {"n = 9\np = 5\ncoefficients = { at = [1, 2], values = [1, 2, 3] }",
        "3 values for the 2 columns"},
       {"n = 9\np = 5\nnoise_sd = nan", "data.noise_sd = nan"},
       {"n = 9\np = 5\nmargin = 'uniform'",
        "line 3: unknown key 'data.margin'; the nearest valid key is 'margins'"},
       {"generator = 'graph'\nn = 4\np_over_n = 0.25", "it gives p = 1, but a graph has from 2"},
       {"generator = 'graph'\nn = 4\np_over_n = 1e6", "it gives p = 4000000, but a graph has"},
       {"n = 1000000\np = 1000000", "8000 GB"},
       {"design = 'small.csv'\nn = 5", "data.n = 5: the design's file has only 4 rows"},
       {"design = 'small.csv'\np = 3", "data.p = 3: the design's file has only 2 predictors"},
       {"n = 9\np = 2\ncovariance = { kind = 'file', path = 'indefinite.csv' }",
        "not positive definite"},
       {"family = 'gaussian-graphical'\nn = 9\np = 2\ngraph = { kind = 'file', path = "
        "'indefinite.csv' }",
        "not positive definite"},
       {"family = 'gaussian-graphical'\nn = 9\np = 9\ngraph = { kind = 'single-band', value = 0.9 "
        "}",
        "not positive definite"}}));
  CHECK_THROWS_WITH(scenario_of(keys, scratch / ""), says(message));
}

}  // namespace hdsim
