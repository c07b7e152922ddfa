// Columns that are identical, or nearly so.

#include <cmath>

#include <fmt/format.h>

#include "methods/core/discoveries.h"
#include "methods/core/random.h"
#include "methods/data/correlated_columns.h"
#include "methods/data/design.h"
#include "methods/families/family.h"
#include "methods/kernels/kernels.h"
#include "tests/methods/every_method.h"

namespace hdsim {
namespace {

// x1 has the only effect, and x2 has this correlation with it.
Dataset with_twin(Family family, double correlation, Index n, Index replicate) {
  Dataset data =
      simulated(fmt::format("family = '{}'\nn = {}\np = 8\ncoefficients = {{ x1 = 1.0 }}",
                            family_name(family), n),
                replicate);
  data.x.col(1) =
      correlation * data.x.col(0) + std::sqrt(1 - correlation * correlation) * data.x.col(1);
  return data;
}

bool is_discovered(const Result& result, const std::string& term) {
  return passes(result, result.row_of(term)) || is_selected(result, result.row_of(term));
}

}  // namespace

TEST_CASE("Every method flags a discovery that has a near copy, and names both", "[look-alikes]") {
  const Dataset data =
      with_twin(GENERATE(Family::gaussian, Family::binomial, Family::poisson), 0.999, 300, 1);
  int discoveries = 0;
  for (const std::string& method : methods_for(data.family)) {
    CAPTURE(method);
    const Fit fitted = fit_as_user(data, method, quick_options(method, 60));
    for (const std::string& name : data.names) {
      const bool doubtful = (name == "x1" || name == "x2") && is_discovered(fitted.result, name);
      CHECK(flags_of(fitted.result, name).has(Flag::near_copy) == doubtful);
      if (doubtful) CHECK_THAT(fitted.finding, says("tell x1 from x2") || says("tell x2 from x1"));
      discoveries += doubtful ? 1 : 0;
    }
  }
  CHECK(discoveries >= 10);
}

TEST_CASE("A null twin seldom passes with no flag", "[look-alikes]") {
  const double correlation = GENERATE(0.9, 0.99, 0.999);
  int passed = 0;
  int unflagged = 0;
  for (Index replicate = 1; replicate <= 100; ++replicate) {
    const Result result = fit_method(with_twin(Family::gaussian, correlation, 100, replicate),
                                     "debiased-lasso", "df_adjusted = true");
    if (!is_discovered(result, "x2")) continue;
    ++passed;
    unflagged += flags_of(result, "x2").has(Flag::near_copy) ? 0 : 1;
  }
  CHECK(passed >= 3);
  // The check is a test at 0.01, so five misses in a hundred would have a chance of 0.003.
  CHECK(unflagged < 5);
}

TEST_CASE("A near copy is flagged just when least squares cannot tell it apart", "[look-alikes]") {
  int flagged = 0;
  for (Index replicate = 1; replicate <= 40; ++replicate) {
    Dataset data = with_twin(Family::gaussian, 0.96, 100, replicate);
    const Result result = fit_method(data, "oracle", "support = 'x1'\nterms = 'x1'");
    const Result both = fit_method(data, "oracle", "support = 'x1,x2'");
    CHECK(flags_of(result, "x1").has(Flag::near_copy) ==
          (value_of(both, "x1", Field::p_value) >= 0.01));
    flagged += flags_of(result, "x1").has(Flag::near_copy) ? 1 : 0;
  }
  CHECK((flagged > 5 && flagged < 35));
}

TEST_CASE("Ordinary correlation, and a twin that many rows tell apart, get no flag",
          "[look-alikes]") {
  const Dataset ordinary = simulated(
      "n = 100\np = 60\ncovariance = { kind = 'ar1', rho = 0.6 }\ncoefficients = { count = 5 }");
  for (const char* method : {"lasso", "sis", "debiased-lasso", "stability"}) {
    const Result result = fit_method(ordinary, method);
    for (const Term& term : result.terms()) CHECK_FALSE(term.flags.has(Flag::near_copy));
  }
  const Result result = fit_method(with_twin(Family::gaussian, 0.99, 5000, 1), "classical");
  CHECK(is_discovered(result, "x1"));
  CHECK_FALSE(flags_of(result, "x1").any());
}

TEST_CASE("A twin is named even if it is not among the terms", "[look-alikes]") {
  const Fit fitted = fit_as_user(fault_data("near-copy-of-a-signal", Family::gaussian),
                                 "debiased-lasso", "df_adjusted = true\nterms = 'twin'");
  CHECK(value_of(fitted.result, "twin", Field::p_value) < 1e-6);
  CHECK_THAT(fitted.finding, says("cannot tell twin from cause."));
}

TEST_CASE("The search for correlated columns finds what all the pairs do", "[look-alikes]") {
  const Matrix x =
      simulated(fmt::format("n = {}\np = 300\ncovariance = {{ kind = 'ar1', rho = -0.92 }}",
                            GENERATE(50, 700)))
          .x;
  const Indices columns{0, 17, 255, 256, 299};
  const std::vector<Indices> found = correlated_columns(*view_of(x), columns, 0.8, 8);
  for (std::size_t d = 0; d < columns.size(); ++d) {
    const Matrix standard = standardised(*view_of(x));
    Vector sizes = cross_product(standard, standard.col(columns[d])).cwiseAbs() /
                   static_cast<double>(x.rows());
    sizes[columns[d]] = 0;
    CHECK_FALSE(found[d].empty());
    CHECK(found[d] == largest(as_span(sizes), 8, 0.8));
  }
}

TEST_CASE("Identical columns get the test that one of them gets alone", "[look-alikes]") {
  const Dataset alone = simulated(GENERATE(Family::gaussian, Family::binomial), 200, 6);
  Dataset data = dataset_of(Matrix(200, 7), alone.y, alone.family);
  data.x << alone.x, 3 - 2 * alone.x.col(0).array();
  for (const std::string& method : methods_for(data.family)) {
    const Result expected = quick_fit(alone, method);
    // The textbook fits give such columns no estimate, and flag them collinear.
    if (!expected.has(Field::p_value) || method == "classical" || method == "oracle") continue;
    CAPTURE(method);
    const Result result = quick_fit(data, method);
    expect_same(result, expected, Field::p_value, 1e-6);
    CHECK(value_of(result, "x7", Field::p_value) == value_of(result, "x1", Field::p_value));
    CHECK(flags_of(result, "x7").has(Flag::duplicate));
    if (!result.has(Field::lower)) continue;
    CHECK(value_of(result, "x7", Field::lower) ==
          near(value_of(result, "x1", Field::upper) / -2, 1e-9));
    const Result one = fit_method(data, method, quick_options(method) + "terms = 'x7'");
    CHECK(one.size() == 1);
    CHECK(value_of(one, "x7", Field::se) == near(value_of(result, "x1", Field::se) / 2, 1e-6));
  }
}

TEST_CASE("Three identical causes all pass, and are all named", "[look-alikes]") {
  const Dataset data = fault_data("mendelian-trait", Family::binomial);
  CHECK_THAT(fit_as_user(data, "ssglm-calibrated").finding,
             says("3 of 12 columns pass") && says("cannot tell snp7 from snp8 or snp9."));
  const Fit textbook = fit_as_user(data, "classical");
  CHECK_THAT(textbook.finding, says("could not be tested: snp7, snp8, snp9") || says("None could"));
}

TEST_CASE("A short table shows identical columns that have no test", "[look-alikes]") {
  Dataset data = simulated(Family::gaussian, 200, 60);
  data.x.col(59) = data.x.col(0);
  const Fit fitted = fit_as_user(data, "classical");
  CHECK_THAT(fitted.finding, says("Another 2 could not be tested: x1, x60"));
  const Indices leading = fitted.leading();
  CHECK(position_of(leading, fitted.result.row_of("x60")) < 5);
}

TEST_CASE("A hypothesis on identical columns tests what can be estimated", "[look-alikes]") {
  const Dataset data = fault_data("region-test-with-identical-snps", Family::gaussian);
  const std::string unpenalised = "lambda = 1e-9\nnodewise_lambda = 0\n";
  const Fit fitted = fit_as_user(
      data, "debiased-lasso",
      unpenalised + "hypothesis = { region = 's1=0,s2=0,s3=0', same = 's1=s2', sum = 's1+s2=0' }");
  const Result& result = fitted.result;
  const Indices distinct{0, 2, 3, 4, 5, 6, 7};
  const Result textbook = fit_method(dataset_of(data.x(Eigen::indexing::all, distinct), data.y),
                                     "classical", "hypothesis = { region = 'x1=x2=0' }");
  CHECK(value_of(result, "region", Field::df) == 2);
  CHECK(value_of(result, "region", Field::statistic) ==
        near(value_of(textbook, "region", Field::statistic), 1e-3));
  CHECK(value_of(result, "sum", Field::estimate) ==
        near(value_of(textbook, "x1", Field::estimate), 1e-5));
  CHECK(std::isnan(value_of(result, "same", Field::p_value)));
  CHECK(flag_names(flags_of(result, "same")) == "duplicate");
  CHECK_THAT(all_notes(result), says("s1 = s2") && says("2 of the 3 equations"));
}

}  // namespace hdsim
