// What a fit says that it found.

#include "reports/fit/finding.h"

#include "methods/core/discoveries.h"
#include "tests/methods/every_method.h"

namespace hdsim {

TEST_CASE("No method announces or counts a forced column", "[finding]") {
  Dataset data = fault_data("pure-noise-with-covariates", Family::gaussian);
  CHECK_THAT(fit_as_user(data, "knockoff", "forced = 'age,bmi'").finding,
             says("0 of 8 columns are selected") &&
                 says("2 columns were forced into every model, and are not counted: age, bmi."));
  data.y += 3 * data.x.col(0);
  for (const std::string& method : methods_for(data.family)) {
    CAPTURE(method);
    const std::string finding =
        fit_as_user(data, method,
                    quick_options(method, 24, "g1") + "forced = 'age'\noffset = 'bmi'")
            .finding;
    CHECK_THAT(finding.substr(0, finding.find("1 column was forced")),
               says(" 8 columns") && !says("age") && !says("bmi"));
    CHECK(finding.ends_with("is not counted: age."));
  }
}

TEST_CASE("A fit with no p-value says that none could be tested", "[finding]") {
  CHECK_THAT(fit_as_user(fault_data("three-carriers", Family::binomial), "ssglm-calibrated",
                         "resamples = 50")
                 .finding,
             says("None could be tested, of 20 columns") && says("few_rows"));
}

TEST_CASE("A method's selection and its p-values are told apart", "[finding]") {
  Result result;
  for (const auto& [name, p_value, selected] :
       {std::tuple{"a", 0.001, 0.0}, {"b", 0.4, 1.0}, {"c", 0.9, 1.0}}) {
    const Index row = result.add({.name = name, .first = result.size()});
    result.set(row, Field::p_value, p_value);
    result.set(row, Field::selected, selected);
  }
  CHECK_THAT(
      fit_finding(result, {}),
      says("2 of 3 columns are selected, with no error rate promised: b, c.") &&
          says("1 of 3 columns passes at level 0.05, with no adjustment for their number: a."));
}

TEST_CASE("Forced columns in Benjamini and Hochberg's family get a warning", "[finding]") {
  const Dataset data = simulated(Family::gaussian, 60, 5);
  const auto notes = [&](const std::string& options) {
    return all_notes(fit_method(data, "classical", "forced = 'x1'\n" + options));
  };
  CHECK_THAT(notes("adjustment = 'bh'"), says("loosen") && says("terms"));
  CHECK_THAT(notes("adjustment = 'bh'\nterms = 'x2,x3,x4,x5'") + notes(""), !says("loosen"));
}

}  // namespace hdsim
