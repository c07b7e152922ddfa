#include <cmath>
#include <numbers>
#include <set>

#include <fmt/format.h>

#include "methods/graph/glasso_path.h"
#include "scenarios/generators/scenario.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

Sample drawn_sample(const std::string& table, Index replicate = 1,
                    const std::filesystem::path& folder = {}) {
  FileCache files(folder);
  return Scenario(parse_toml(table, "test"), {Seed(1), &files}).generate(replicate);
}

double variance_of(const Vector& values) {
  return (values.array() - values.mean()).square().mean();
}

Vector noise_of(const Sample& sample) {
  return sample.data.y - sample.data.x.lazyProduct(sample.truth.coefficients);
}

Matrix drawn_covariance(const std::string& keys) {
  return sample_covariance(drawn_sample("n = 60000\np = 7\n" + keys).data.x);
}

double largest_gap(const Matrix& a, const Matrix& b) { return (a - b).cwiseAbs().maxCoeff(); }

}  // namespace

TEST_CASE("Circulant, inverse-Toeplitz and factor covariances have their closed forms",
          "[designs]") {
  Matrix ring(7, 7);
  Matrix toeplitz(7, 7);
  for (Index a = 0; a < 7; ++a) {
    for (Index b = 0; b < 7; ++b) {
      const Index apart = std::abs(a - b);
      ring(a, b) = apart == 0 ? 1 : std::min(apart, 7 - apart) <= 2 ? 0.3 : 0;
      toeplitz(a, b) = std::pow(0.5, apart);
    }
  }
  CHECK(largest_gap(drawn_covariance("covariance = { kind = 'circulant', rho = 0.3, width = 2 }"),
                    ring) < 0.02);
  const Matrix inverse = drawn_covariance("covariance = { kind = 'inverse-toeplitz', rho = 0.5 }");
  CHECK(largest_gap(inverse.lazyProduct(toeplitz), Matrix::Identity(7, 7)) < 0.03);
  // With one factor, each pair has plus or minus the share.
  const Matrix factor =
      drawn_covariance("covariance = { kind = 'factor', factors = 1, share = 0.6 }");
  CHECK(largest_gap(factor.cwiseAbs(), 0.4 * Matrix::Identity(7, 7).array() + 0.6) < 0.02);
}

TEST_CASE("Structured designs need no square matrix of the columns", "[designs]") {
  // Such a matrix would take 320 GB.
  const std::string covariance = GENERATE("kind = 'circulant', rho = 0.1", "kind = 'factor'",
                                          "kind = 'inverse-toeplitz', rho = 0.1");
  const Sample sample = drawn_sample(fmt::format(
      "n = 3\np = 200000\nsnr = 2\ncoefficients.count = 4\ncovariance = {{ {} }}", covariance));
  CHECK(sample.data.x.array().square().mean() == near(1, 0.7));
}

TEST_CASE("Margins have their distributions", "[designs]") {
  const std::string start = "n = 100000\np = 2\n";
  const Matrix t = drawn_sample(start + "margins = { kind = 't', df = 12 }").data.x;
  CHECK(variance_of(t.col(0)) == near(1, 0.02));
  CHECK(t.col(0).array().pow(4).mean() == near(3.75, 0.25));
  // The columns share each row's scale, so they are uncorrelated but not independent.
  CHECK((t.col(0).array() * t.col(1).array()).square().mean() == near(1.25, 0.08));
  const std::string linked = start + "covariance = { kind = 'ar1', rho = 0.5 }\n";
  const Matrix binary = drawn_sample(linked + "margins = 'binary'").data.x;
  CHECK(binary.col(0).dot(binary.col(1)) / 1e5 ==
        near(0.25 + std::asin(0.5) / (2 * std::numbers::pi), 0.006));
  const Matrix genes =
      drawn_sample(linked + "margins = { kind = 'genotype', frequency = 0.2 }").data.x;
  for (const auto& [copies, share] : {std::pair{0, 0.64}, {1, 0.32}, {2, 0.04}})
    CHECK((genes.col(1).array() == copies).cast<double>().mean() == near(share, 0.006));
  const Vector frequencies =
      drawn_sample("n = 5000\np = 50\nmargins = { kind = 'genotype', frequency = [0.1, 0.4] }")
          .data.x.colwise()
          .mean() /
      2;
  CHECK(frequencies.minCoeff() == near(0.11, 0.03));
  CHECK(frequencies.maxCoeff() == near(0.39, 0.03));
}

TEST_CASE("Planted coefficients have their places and sizes", "[designs]") {
  const auto [keys, expected] = GENERATE(table<std::string, Vector>(
      {{"count = 2, values = 0.5", Vector{{0.5, 0.5, 0, 0, 0, 0}}},
       {"count = 0", Vector::Zero(6)},
       {"count = 3, placement = 'even', signs = 'alternating'", Vector{{1, 0, -1, 0, 1, 0}}},
       {"count = 2, x1 = 0.0, except = 2, values = [3, 4]", Vector{{0, 0, 3, 4, 0, 0}}},
       {"count = 3, values = 4, decay = { kind = 'geometric', rate = 0.5 }",
        Vector{{4, 2, 1, 0, 0, 0}}},
       {"values = 60, decay = { kind = 'power', rate = 1 }", Vector{{60, 30, 20, 15, 12, 10}}}}));
  CHECK(
      largest_gap(drawn_sample("n = 5\np = 6\ncoefficients = { " + keys + " }").truth.coefficients,
                  expected) < 1e-12);
}

TEST_CASE("What is fixed is the same in every replicate, and the rest is not", "[designs]") {
  const bool fixed = GENERATE(true, false);
  const std::string table = fmt::format(
      "n = 10\np = 50\nfixed_x = {}\ncoefficients = {{ count = 4, placement = 'random', redraw = "
      "{} }}",
      fixed, !fixed);
  const Sample first = drawn_sample(table, 1);
  const Sample second = drawn_sample(table, 2);
  CHECK((first.data.x == second.data.x) == fixed);
  CHECK((first.truth.coefficients == second.truth.coefficients) == fixed);
  CHECK(second.truth.coefficients.sum() == 4);
  CHECK(noise_of(first) != noise_of(second));
  CHECK((drawn_sample(table + "\nnoise_sd = 3").data.x == first.data.x) == fixed);
}

TEST_CASE("Rows and columns are sampled from a file without replacement", "[designs]") {
  const Scratch scratch;
  std::string text = "a,b,c,d,e,time\n";
  for (int row = 0; row < 9; ++row)
    text += fmt::format("{0}.1,{0}.2,{0}.3,{0}.4,{0}.5,{0}.6\n", row);
  scratch.write("x.csv", text);
  const std::string table = "design = 'x.csv'\nn = 4\np = 3\noffset = 'time'\nnoise_sd = 0\n";
  std::set<double> corners;
  for (Index replicate = 1; replicate <= 10; ++replicate) {
    const Dataset data = drawn_sample(table, replicate, scratch / "").data;
    REQUIRE(data.names == std::vector<std::string>{"x1", "x2", "time"});
    CHECK(std::set(data.y.begin(), data.y.end()).size() == 4);
    CHECK(data.y == data.x.col(2));
    CHECK(variance_of(data.x.col(0) - data.x.col(1)) < 1e-20);
    CHECK(data.x(0, 0) < data.x(0, 1));
    corners.insert(data.x(0, 0));
  }
  CHECK(corners.size() > 3);
  const Dataset fixed = drawn_sample(table + "fixed_x = true", 2, scratch / "").data;
  CHECK(fixed.names[0][0] - 'a' == std::lround(10 * std::fmod(fixed.x(0, 0), 1)) - 1);
}

TEST_CASE("snr, prevalence and mean_count are met on any predictors", "[designs]") {
  const std::string design =
      GENERATE("covariance = { kind = 'ar1', rho = 0.7 }", "covariance = { kind = 'factor' }",
               "covariance = { kind = 'block', size = 4, rho = 0.5, within = 'compound-symmetry' }",
               "covariance = { kind = 'circulant', rho = 0.2, width = 1 }\nmargins = 'genotype'",
               "covariance = { kind = 'inverse-toeplitz', rho = 0.4 }\nmargins = 'uniform'",
               "fixed_x = true");
  const std::string start =
      "n = 60000\np = 6\ncoefficients = { count = 3, values = 0.3, placement = 'even' }\n" +
      design + "\n";
  INFO(design);
  const Sample linear = drawn_sample(start + "snr = 2.5");
  CHECK(variance_of(linear.data.y - noise_of(linear)) / variance_of(noise_of(linear)) ==
        near(2.5, 0.1));
  CHECK(drawn_sample(start + "family = 'binomial'\nprevalence = 0.1").data.y.mean() ==
        near(0.1, 0.005));
  CHECK(drawn_sample(start + "family = 'binomial'\nprevalence = 0.1\nlink = 'probit'")
            .data.y.mean() == near(0.1, 0.005));
  CHECK(drawn_sample(start +
                     "family = 'poisson'\nmean_count = 3\nexposure = [1, 5]\nzero_inflation = 0.2")
            .data.y.mean() == near(3, 0.08));
}

TEST_CASE("The noise and the counts have their shapes", "[designs]") {
  const std::string start = "n = 200000\np = 1\n";
  const auto share_within = [](const Vector& y, double reach) {
    return (y.array().abs() < reach).cast<double>().mean();
  };
  CHECK(share_within(drawn_sample(start + "noise = 'cauchy'\nnoise_sd = 2").data.y, 2) ==
        near(0.5, 0.005));
  const Vector mixed =
      drawn_sample(start + "noise = { kind = 'contaminated', share = 0.1, scale = 3 }").data.y;
  CHECK(variance_of(mixed) == near(1, 0.03));
  CHECK(mixed.array().pow(4).mean() == near(3 * (0.9 + 8.1) / (1.8 * 1.8), 0.6));
  const Dataset unequal = drawn_sample(start + "heteroscedastic = { at = 1, strength = 0.5 }").data;
  CHECK(variance_of(unequal.y) == near(1, 0.03));
  CHECK((unequal.y.array().abs().log() * unequal.x.col(0).array()).mean() == near(0.5, 0.02));
  const Sample zeros = drawn_sample(start + "family = 'poisson'\nzero_inflation = 0.3");
  CHECK(share_within(zeros.data.y, 0.5) == near(0.3 + 0.7 / std::numbers::e, 0.005));
  CHECK(zeros.data.y.mean() == near(std::exp(zeros.truth.intercept), 0.01));
  const Dataset rates = drawn_sample(start + "family = 'poisson'\nexposure = [1, 3]").data;
  CHECK((rates.y.array() / rates.x.col(1).array().exp()).mean() == near(1, 0.01));
}

TEST_CASE("Wrong models add their terms, and withdraw the truth that they spoil", "[designs]") {
  const std::string start = "n = 100000\np = 4\ncoefficients.x1 = 2\n";
  const Sample bent =
      drawn_sample(start + "noise_sd = 0\ninteraction = { at = [1, 2], value = 3 }\nsquare.at = 3");
  const Eigen::ArrayXXd x = bent.data.x;
  CHECK(largest_gap(bent.data.y, 2 * x.col(0) + 3 * x.col(0) * x.col(1) + x.col(2).square()) <
        1e-12);
  CHECK_FALSE(bent.truth.sizes_known);
  CHECK(bent.truth.coefficients.array().isNaN().count() == 2);
  const Sample hidden = drawn_sample(start + "confounder = { at = 2, rho = 0.6, value = 2 }");
  CHECK(noise_of(hidden).dot(hidden.data.x.col(1)) / 1e5 == near(1.2, 0.03));
  CHECK(variance_of(noise_of(hidden)) == near(5, 0.1));
  const Dataset probit = drawn_sample(start + "family = 'binomial'\nlink = 'probit'").data;
  CHECK(probit.y.dot(probit.x.col(0)) / 1e5 == near(2 / std::sqrt(10 * std::numbers::pi), 0.007));
}

TEST_CASE("A report says what the truth is, and withholds what has none", "[designs]") {
  const Scratch scratch;
  const std::string wrong = GENERATE("square.at = [1, 3]", "family = 'binomial'\nlink = 'probit'");
  scratch.write("s.toml",
                "replicates = 5\nmethod = [{ name = 'classical', hypothesis = 'x1=0' }]\n"
                "[data]\nn = 200\np = 4\ncoefficients.count = 2\n" +
                    wrong);
  CHECK_THAT(scratch.shell("hdsim run s.toml").out, says("The truth: The response"));
  std::set<std::string> given;
  for (const CsvRow& row : csv_rows(scratch.read("results/s/summary.csv")))
    given.insert(row.at("term") + " " + row.at("measure"));
  for (const char* kept :
       {"signals rejection@0.05", "noise coverage", "x4 bias", "x1=0 rejection@0.05"})
    CHECK(given.contains(kept));
  for (const char* withheld :
       {"signals coverage", "x1 bias", "all coverage", "intercept bias", "x1=0 bias"})
    CHECK_FALSE(given.contains(withheld));
}

TEST_CASE("A design that cannot be met is refused with its cause", "[designs]") {
  const auto [keys, cause] = GENERATE(table<std::string, std::string>(
      {{"snr = 2", "every coefficient is 0"},
       {"snr = 2\nnoise_sd = 1", "only one of them"},
       {"snr = 2\nnoise = 'cauchy'", "no variance"},
       {"snr = 2\nfamily = 'poisson'", "for the family gaussian"},
       {"prevalence = 1\nfamily = 'binomial'", "at most"},
       {"exposure = [1, 2]", "for the family poisson"},
       {"p_over_n = 2", "either p or p_over_n"},
       {"coefficients = { count = 31 }", "from 0 to 30"},
       {"coefficients = { count = 2, at = [1] }", "leave out"},
       {"coefficients = { count = 2, redraw = true }", "nothing is drawn"},
       {"coefficients = { values = 1 }", "with at or count"},
       {"covariance = { kind = 'circulant', rho = 0.9 }", "not positive definite"},
       {"margins = { kind = 'binary', df = 3 }", "unknown key"},
       {"interaction.at = 1", "two columns"}}));
  CHECK_THROWS_WITH(drawn_sample("n = 20\np = 30\n" + keys), says(cause));
}

}  // namespace hdsim
