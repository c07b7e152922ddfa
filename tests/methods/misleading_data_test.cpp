// Data on which a method could give a plausible wrong number.

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/debiasing/debiasing.h"
#include "methods/families/family.h"
#include "tests/methods/every_method.h"

namespace hdsim {
namespace {

double first_measure(const Summary& summary, std::size_t cell, const std::string& term,
                     const std::string& measure) {
  return summary.cells[cell].series[0].find(term, measure)->value;
}

}  // namespace

TEST_CASE("A dominant signal hides no weaker one from any tuned fit or selector", "[hard]") {
  const Dataset data = simulated(fmt::format(
      "n = 100\np = 150\ncoefficients = {{ x1 = {}, x2 = 1.5, x3 = -1.5 }}", GENERATE(300, 1e5)));
  for (const char* method : {"lasso", "scad", "mcp", "debiased-lasso", "spares", "ssglm"}) {
    CAPTURE(method);
    CHECK(value_of(quick_fit(data, method, 100), "x2", Field::estimate) == near(1.5, 0.6));
  }
  CHECK(value_of(fit_method(data, "isis"), "x3", Field::rank) <= 3);
}

TEST_CASE("The LOCO test's power has no cliff where p passes n", "[hard]") {
  const Scratch scratch;
  const Summary summary = run_toml(
      "replicates = 30\nlevels = [0.05]\n[data]\nn = 100\ncoefficients = { x1 = 0.5, x2 = 30.0, at "
      "= [3, 4, 5, 6], values = 1.0 }\n"
      "[sweep]\n'data.p' = [99, 101]\n[[method]]\nname = 'loco-test'\nresamples = 39\nhypothesis = "
      "{ x1 = 'x1=0' }",
      scratch / "out");
  for (const std::size_t cell : {0, 1})
    CHECK(first_measure(summary, cell, "x1", "rejection@0.05") > 0.7);
}

TEST_CASE("The graphical lasso's search goes below its grid while the loss falls", "[hard]") {
  const Dataset data =
      dataset_of(simulated("n = 2000\np = 4\ncovariance = { kind = 'ar1', rho = 0.99 }").x, {});
  CHECK(value_of(fit_method(data, "glasso"), "x1:x2", Field::estimate) ==
        Approx(-0.99 / (1 - 0.99 * 0.99)).epsilon(0.15));
}

TEST_CASE("A strong count signal is estimated as maximum likelihood does, on any seed", "[hard]") {
  const Dataset data = fault_data("poisson-strong-signal", Family::poisson);
  const Result likelihood = fit_method(data, "classical");
  const Seed seed(GENERATE(1, 2, 3, 4));
  const Result debiased = debiased_lasso(data, {}, seed);
  CHECK(value_of(debiased, "x1", Field::estimate) == near(3, 0.1));
  CHECK(
      value_of(debiased, "x1", Field::estimate) ==
      near(value_of(likelihood, "x1", Field::estimate), 3 * value_of(likelihood, "x1", Field::se)));
  for (const Result& result : {debiased, decorrelated_score(data, {}, seed)}) {
    CHECK(value_of(result, "x1", Field::p_adjusted) < 0.001);
    for (Index j = 3; j < result.size(); ++j) CHECK(result.get(j, Field::p_adjusted) > 0.01);
  }
}

TEST_CASE("The de-biased lasso covers count signals of any strength", "[hard]") {
  const Scratch scratch;
  const Summary summary = run_toml(
      "replicates = 100\n[data]\nfamily = 'poisson'\nn = 100\np = 30\nintercept = "
      "1.0\ncoefficients = { at = [2, 3], values = [0.6, -0.4] }\n"
      "[sweep]\n'data.coefficients.x1' = [1.0, 3.0]\n[[method]]\nname = 'debiased-lasso'",
      scratch / "out");
  for (const std::size_t cell : {0, 1}) {
    CHECK(first_measure(summary, cell, "signals", "coverage") > 0.88);
    CHECK(first_measure(summary, cell, "noise", "coverage") > 0.92);
  }
}

TEST_CASE("SCAD and MCP follow their paths through very unequal counts", "[hard]") {
  const Result result =
      fit_method(fault_data("poisson-scad-empty-model", Family::poisson), GENERATE("scad", "mcp"));
  CHECK(value_of(result, "x1", Field::estimate) == near(3, 0.1));
  CHECK(value_of(result, "x2", Field::estimate) == near(1.8, 0.1));
  CHECK(value_of(result, "x3", Field::estimate) == near(-1.2, 0.1));
}

TEST_CASE("Every model-based test of counts warns of overdispersion, and only then", "[hard]") {
  const Dataset data = fault_data("overdispersed-counts", Family::poisson);
  const Dataset proper = fault_data("poisson-strong-signal", Family::poisson);
  for (const char* method : {"classical", "oracle", "debiased-lasso", "decorrelated-score",
                             "multi-split", "loco-test"}) {
    CAPTURE(method);
    const Result result = quick_fit(data, method);
    CHECK_THAT(all_notes(result), says("overdispersed") && says("dispersion is") && says("ssglm"));
    CHECK(flags_of(result, "x2").has(Flag::overdispersed));
    if (std::string(method) != "oracle")
      CHECK_FALSE(flags_of(quick_fit(proper, method), "x2").has(Flag::overdispersed));
  }
  for (Index replicate = 1; replicate <= 100; ++replicate) {
    const Result result = fit_method(simulated(Family::poisson, 60, 10, replicate), "classical");
    CHECK_FALSE(flags_of(result, "x1").has(Flag::overdispersed));
  }
}

TEST_CASE("Every method flags a column with two carriers, and none calls it a discovery",
          "[hard]") {
  const Dataset data = fault_data("rare-variant-two-carriers", Family::binomial);
  for (const std::string& method : methods_for(data.family)) {
    CAPTURE(method);
    const Result result =
        method == "oracle" ? fit_method(data, method, "support = 'rs1'") : quick_fit(data, method);
    CHECK(flags_of(result, "rare").has(Flag::few_rows));
    CHECK_FALSE(flags_of(result, "rs2").has(Flag::few_rows));
    CHECK_FALSE(value_of(result, "rare", Field::p_adjusted) < 0.05);
  }
}

TEST_CASE("No splitting method tests a column with three carriers, on any response", "[hard]") {
  Dataset data = fault_data("three-carriers", Family::binomial);
  const Dataset other =
      simulated(GENERATE(Family::gaussian, Family::binomial), 200, 1, GENERATE(1, 2));
  data.y = other.y;
  data.family = other.family;
  for (const std::string& method : methods_for(data.family)) {
    if (!registry().has_option(method, "selector")) continue;
    const bool joint = registry().has_option(method, "hypothesis");
    const Result result =
        fit_method(data, method, quick_options(method, 50) + (joint ? "hypothesis = 'x1=x2'" : ""));
    for (Index row = 0; row < result.size(); ++row) {
      if (result.terms()[row].kind == TermKind::intercept) continue;
      CAPTURE(method, row);
      CHECK(std::isnan(result.get(row, Field::p_value)));
      CHECK(result.terms()[row].flags.has(Flag::few_rows));
    }
  }
}

TEST_CASE("A sandwich needs more carriers than a model's standard error", "[hard]") {
  Dataset data = simulated(Family::gaussian, 200, 8);
  for (const auto& [column, carriers] : {std::pair{5, 8}, {6, 20}, {7, 40}}) {
    data.x.col(column).setZero();
    data.x.col(column).segment(3 * carriers, carriers).setOnes();
  }
  for (const auto& [method, options] : {std::pair{"double-selection", ""},
                                        {"debiased-lasso", "robust = true"},
                                        {"bootstrap-debiased", "robust = true\nresamples = 20"}}) {
    CAPTURE(method);
    const Result result = fit_method(data, method, options);
    CHECK(std::isnan(value_of(result, "x6", Field::p_adjusted)));
    CHECK(std::isfinite(value_of(result, "x7", Field::p_adjusted)));
    CHECK(flags_of(result, "x6").has(Flag::few_rows));
    CHECK(flags_of(result, "x7").has(Flag::few_rows));
    CHECK_FALSE(flags_of(result, "x8").any());
  }
  CHECK_FALSE(flags_of(fit_method(data, "debiased-lasso"), "x6").any());
}

TEST_CASE("Separated classes get no p-value from a de-biasing method", "[hard]") {
  Dataset wide = simulated(Family::binomial, 80, 100);
  const Dataset healthy = wide;
  wide.y = ((wide.x.col(0) + wide.x.col(50)).array() > 0).cast<double>();
  const auto [method, options] =
      GENERATE(table<std::string, std::string>({{"debiased-lasso", ""},
                                                {"debiased-lasso", "robust = true"},
                                                {"decorrelated-score", ""},
                                                {"ridge-projection", ""}}));
  CAPTURE(method, options);
  for (const Dataset& data : {fault_data("robust-separated", Family::binomial), wide}) {
    const Result result = fit_method(data, method, options);
    for (Index row = 0; row < result.size(); ++row) {
      CHECK(result.terms()[row].flags.has(Flag::separation));
      CHECK(std::isnan(result.get(row, Field::p_value)));
    }
  }
  CHECK(std::isfinite(value_of(fit_method(healthy, method, options), "x1", Field::p_value)));
}

TEST_CASE("The ridge projection warns of a response's units, and its remedy works", "[hard]") {
  Dataset data = fault_data("ridge-small-units", Family::gaussian);
  data.y *= GENERATE(1, 1e4);
  const std::string notes = all_notes(fit_method(data, "ridge-projection"));
  const std::string remedy = "divide the response by ";
  REQUIRE_THAT(notes, says(remedy));
  data.y /= std::stod(notes.substr(notes.find(remedy) + remedy.size()));
  const Result mended = fit_method(data, "ridge-projection");
  CHECK_THAT(all_notes(mended), !says("units"));
  CHECK(value_of(mended, "x1", Field::p_adjusted) < 1e-3);
  Dataset tall = simulated(Family::gaussian, 60, 5);
  tall.y /= 100;
  CHECK_THAT(all_notes(fit_method(tall, "ridge-projection")), !says("units"));
}

TEST_CASE("SSLasso warns just when its two estimates of the noise are twofold apart", "[hard]") {
  int warned = 0;
  for (const double rho : {0.0, 0.8, 0.95}) {
    const Result result = fit_method(
        simulated(fmt::format("n = 50\np = 100\ncovariance = {{ kind = 'compound-symmetry', rho = "
                              "{} }}\ncoefficients = {{ count = 15, values = 2.0 }}",
                              rho)),
        "sslasso");
    std::vector<double> scores;
    for (Index j = 0; j < result.size(); ++j)
      scores.push_back(result.get(j, Field::estimate) / result.get(j, Field::se));
    const double median = quantile(scores, 0.5);
    for (double& score : scores) score = std::abs(score - median);
    const bool apart = std::abs(std::log2(1.4826 * quantile(scores, 0.5))) > 1;
    CHECK((all_notes(result).find("twofold") != std::string::npos) == apart);
    CHECK_THAT(all_notes(result), says("lambda = 0.2486"));
    warned += apart ? 1 : 0;
  }
  CHECK((warned == 1 || warned == 2));
}

TEST_CASE("A copy in other units, or a combination of columns, is flagged", "[hard]") {
  const auto flagged = [](const Dataset& data) {
    const Result result = fit_as_user(data, "sslasso").result;
    std::vector<std::string> names;
    for (const Term& term : result.terms()) {
      if (term.flags.has(Flag::duplicate)) names.push_back(term.name);
    }
    return fmt::format("{}", fmt::join(names, " "));
  };
  CHECK_THAT(flagged(fault_data("rescaled-copy-of-a-column", Family::gaussian)), says(" neg"));
  Dataset data = simulated(Family::gaussian, 60, GENERATE(10, 200));
  CHECK(flagged(data).empty());
  data.x.col(7) = ((32 - 1.8 * data.x.col(1).array()) * 100).round() / 100;
  CHECK(flagged(data) == "x2 x8");
  data.x.col(7) = data.x.col(1) - 2 * data.x.col(4);
  CHECK(flagged(data) == (data.x.cols() == 10 ? "x2 x5 x8" : ""));
}

TEST_CASE("Every missing number has a flag", "[hard]") {
  Dataset tiny = simulated(Family::gaussian, 12, 8);
  tiny.x.col(3) = tiny.x.col(2);
  tiny.x.col(5).setZero();
  Dataset zeros = simulated(Family::poisson, 40, 4);
  zeros.x.col(1) = (zeros.y.array() == 0).cast<double>();
  for (const Dataset& data : {fault_data("separated-classes", Family::binomial), tiny, zeros}) {
    for (const std::string& method : methods_for(data.family)) {
      const Result result = quick_fit(data, method);
      for (Index row = 0; row < result.size(); ++row) {
        const Term& term = result.terms()[row];
        for (const auto& [field, values] : result.fields()) {
          CAPTURE(method, term.name, field_name(field));
          const bool applies =
              term.kind == TermKind::column || field == Field::estimate || field == Field::se;
          // A column that is in no set has no set number.
          if (applies && field != Field::set && std::isnan(values[row])) CHECK(term.flags.any());
        }
      }
    }
  }
}

TEST_CASE("A splitting method says how many resamples would settle its variance", "[hard]") {
  const Dataset data = simulated(Family::gaussian, 60, 30);
  const std::string method = GENERATE("spares", "ssglm");
  const std::string notes = all_notes(quick_fit(data, method, 200));
  REQUIRE_THAT(notes, says("Monte Carlo noise is"));
  const int advised = std::stoi(notes.substr(notes.find("; about ") + 8));
  const std::string settled = all_notes(quick_fit(data, method, advised));
  CHECK(std::stod(settled.substr(settled.find("noise is ") + 9)) == near(5, 1.5));
}

TEST_CASE("The library and the program tune the score test alike", "[debiasing]") {
  const Dataset data = simulated(Family::gaussian, 60, 30);
  const Result library = decorrelated_score(data, {}, Seed());
  CHECK_THAT(library.notes()[0], says("(min)"));
  expect_same(library, fit_method(data, "decorrelated-score"), Field::p_value, 0);
}

}  // namespace hdsim
