// With many more rows than columns, maximum likelihood is the yardstick for every method.

#include <cmath>

#include <fmt/format.h>

#include "methods/core/random.h"
#include "methods/families/family.h"
#include "tests/methods/every_method.h"
#include "tests/methods/survival_data.h"

namespace hdsim {
namespace {

// One signal of the given strength beside two moderate ones, in columns of any units and origin.
Dataset easy_problem(Family family, double strength, Index replicate) {
  Dataset data = simulated(
      fmt::format("family = '{}'\nn = 400\np = 6\nintercept = 0.5\ncovariance = {{ kind = 'ar1', "
                  "rho = 0.3 }}\ncoefficients = {{ x1 = {}, x3 = 0.7, x5 = -0.7 }}",
                  family_name(family == Family::cox ? Family::gaussian : family), strength),
      replicate);
  if (family == Family::cox)
    data = with_survival_times(
        data, strength * data.x.col(0) + 0.7 * (data.x.col(2) - data.x.col(4)), replicate);
  Random random(Seed(replicate).with("units"));
  for (Index j = 0; j < data.x.cols(); ++j) {
    const double unit = std::pow(10, 10 * random.uniform() - 5);
    data.x.col(j) = unit * (data.x.col(j).array() + 20 * random.normal());
  }
  return data;
}

void expect_near_likelihood(const Result& result, const Result& likelihood, const std::string& term,
                            double widest) {
  const auto own = [&](Field field) { return value_of(result, term, field); };
  const double estimate = value_of(likelihood, term, Field::estimate);
  const double se = value_of(likelihood, term, Field::se);
  const double z = std::abs(estimate) / se;
  if (result.has(Field::se)) {
    CHECK(own(Field::se) > 0.6 * se);
    CHECK(own(Field::se) < widest * se);
    CHECK(own(Field::estimate) == near(estimate, 3 * own(Field::se)));
  } else if (result.has(Field::estimate)) {
    // A penalised estimate is shrunk by design, but never past zero or away from it.
    CHECK(own(Field::estimate) / estimate < 1 + 3 / z);
    CHECK(own(Field::estimate) / estimate > 0.5 - 3 / z);
  }
  if (result.has(Field::p_value)) {
    if (z > 7) CHECK(own(Field::p_value) < 0.05);
    if (z < 1) CHECK(own(Field::p_value) > 0.001);
  }
  if (result.has(Field::selected) && z > 10) CHECK(own(Field::selected) == 1);
}

// How many times the likelihood's standard error a method's may be. One that splits estimates on
// half of the rows, and one half may hold little of the information in skewed counts.
double widest_error(const std::string& method, Family family) {
  if (method == "ssglm-once" && family == Family::poisson) return 3.5;
  return method == "ssglm-once" || registry().has_option(method, "variance") ||
                 method == "ssglm-calibrated"
             ? 2.2
             : 1.5;
}

}  // namespace

TEST_CASE("On an easy problem every method is near maximum likelihood, or flags the term",
          "[property]") {
  const auto [family, strength] = GENERATE(table<Family, double>({{Family::gaussian, 0.1},
                                                                  {Family::gaussian, 2},
                                                                  {Family::gaussian, 50},
                                                                  {Family::gaussian, 1e5},
                                                                  {Family::binomial, 0.2},
                                                                  {Family::binomial, 1.5},
                                                                  {Family::binomial, 5},
                                                                  {Family::poisson, 0.1},
                                                                  {Family::poisson, 1},
                                                                  {Family::poisson, 2},
                                                                  {Family::poisson, 3},
                                                                  {Family::cox, 0.1},
                                                                  {Family::cox, 2}}));
  const Index replicate = GENERATE(1, 2);
  Dataset data = easy_problem(family, strength, replicate);
  // The methods that take them are also tried with weights and clusters.
  const bool surveyed = GENERATE(false, true);
  if (surveyed && (replicate > 1 || strength < 1 || strength > 2)) return;
  if (surveyed) data = with_clusters(with_weights(data), 100);
  const Result likelihood = fit_method(data, "classical");
  for (const std::string& method : methods_for(family)) {
    if (selects_sparingly(method) || (surveyed && !registry().method(method).takes.clusters))
      continue;
    const Result result = method == "oracle"
                              ? fit_method(data, method, "support = 'x1,x3,x5'")
                              : quick_fit(data, method, method == "multi-split" ? 10 : 200);
    for (const std::string& term : data.names) {
      CAPTURE(family_name(family), strength, replicate, surveyed, method, term);
      Flags flags = flags_of(result, term);
      // This flag says only that the standard error is the larger, uncorrected one.
      flags.bits &= ~(1U << static_cast<unsigned>(Flag::negative_variance));
      CAPTURE(flag_names(flags));
      // The ridge penalty is fixed, so it biases the estimates beside a very strong signal.
      if (strength >= 5 && flags.has(Flag::shrunk)) continue;
      CHECK(!flags.any());
      expect_near_likelihood(result, likelihood, term, widest_error(method, family));
    }
  }
}

TEST_CASE("A column's units divide its estimate and interval, and no other", "[property]") {
  const Dataset clean =
      drawn(GENERATE(Family::gaussian, Family::binomial, Family::poisson, Family::cox), 200, 5);
  Dataset data = clean;
  data.x.col(0) *= 1000;
  for (const std::string& method : methods_for(data.family)) {
    const Result expected = quick_fit(clean, method);
    const Result result = quick_fit(data, method);
    for (const Field field : {Field::estimate, Field::se, Field::lower, Field::upper}) {
      CAPTURE(method, field_name(field));
      if (!expected.has(field)) continue;
      CHECK(1000 * value_of(result, "x1", field) == near(value_of(expected, "x1", field), 1e-4));
      CHECK(value_of(result, "x3", field) == near(value_of(expected, "x3", field), 1e-4));
    }
  }
}

}  // namespace hdsim
