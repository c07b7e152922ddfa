// Scores and findings that once went wrong where two features met.

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "frontends/api/audit.h"
#include "reports/leaderboard/leaderboard_report.h"
#include "reports/study/findings.h"
#include "reports/study/run_health.h"
#include "reports/study/study_tables.h"
#include "support/values/text.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

Summary scored(const std::string& study) {
  const Scratch scratch;
  return run_toml(study, scratch / "out");
}

std::string findings_of(const Summary& summary) {
  return fmt::format("{}", fmt::join(study_findings(summary, headlines(summary)), " "));
}

double scored_value(const SeriesSummary& series, const char* term, const char* measure) {
  const Measured* measured = series.find(term, measure);
  REQUIRE(measured != nullptr);
  return measured->value;
}

std::string own_method(const char* label, const char* fields, const char* more = "") {
  return fmt::format(
      "\n[[method]]\nname = 'external'\nlabel = '{}'\ncommand = \"python3 -S '{}'\"\n"
      "parameters = {{ fields = '{}', fails = 0, omits = 0 }}\n{}",
      label, source_path("tests/fixtures/partial-method.py").string(), fields, more);
}

std::string audited(const std::string& arguments) {
  const Scratch scratch;
  const Scratch::Run run =
      scratch.shell("hdsim audit --out out $SOURCE/tests/fixtures/faults/" + arguments);
  REQUIRE(run.status == 0);
  return scratch.read("out/report.md");
}

constexpr const char* kTwelveSignals =
    "replicates = 20\n[data]\nn = 150\np = 30\ncoefficients = { count = 12, values = 0.8 }\n";

}  // namespace

TEST_CASE("A lead keeps its interval when a third method's option is swept", "[reports]") {
  const std::string study = R"(
    replicates = 40
    method = [{ name = "classical" }, { name = "oracle" }, { name = "ridge-projection" }]
    report = { measures = ["rejection@0.05"] }
    data = { n = 60, p = 8, coefficients = { count = 3, values = 0.3 } }
    [sweep]
    "data.n" = [60, 61, 62, 63, 64, 65, 66, 67, 68, 69, 70, 71, 72, 73, 74, 75]
  )";
  const Summary swept = scored(study + "'ridge-projection.confidence' = [0.9, 0.95]");
  CHECK(findings_of(swept) == findings_of(scored(study)));
  CHECK_THAT(findings_of(swept), says("Oracle leads") && says("on average over 16 settings"));
  CHECK_THAT(describe_progress(swept), says(fmt::format("{} fits", 40 * 16 * 4)));
}

TEST_CASE("A forced column is not a discovery, true or false", "[measures]") {
  const std::string method = GENERATE("lasso", "stability", "knockoff", "sis");
  const auto with_forced = [&](const char* columns) {
    return scored(fmt::format("{}[[method]]\nname = '{}'\nforced = {}", kTwelveSignals, method,
                              columns))
        .cells[0]
        .series[0];
  };
  const SeriesSummary nulls =
      with_forced("[13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30]");
  CHECK(scored_value(nulls, "all", "false_selections") == 0);
  CHECK(scored_value(nulls, "all", "fdr") == 0);
  CHECK(!nulls.find("all", "fdr")->lacks_terms());
  const SeriesSummary signals = with_forced("[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]");
  CHECK(signals.find("signals", "discovered") == nullptr);
  CHECK(scored_value(signals, "all", "model_size") ==
        scored_value(signals, "all", "false_selections"));
}

TEST_CASE("A column with a group's name is kept apart from the group", "[measures]") {
  const SeriesSummary series =
      scored(fmt::format("replicates = 50\nmethod = [{{ name = 'classical' }}]\n"
                         "report = {{ terms = ['noise (column)'] }}\n"
                         "data = {{ design = '{}', coefficients = {{ count = 1 }} }}",
                         source_path("tests/fixtures/faults/column-named-noise.csv").string()))
          .cells[0]
          .series[0];
  CHECK(scored_value(series, "noise (column)", "rejection@0.05") == 1);
  CHECK(scored_value(series, "noise", "rejection@0.05") < 0.12);
}

TEST_CASE("Benjamini and Hochberg's rule sees the columns that are not scored", "[measures]") {
  const Summary summary = scored(R"(
    replicates = 200
    method = [{ name = "classical" }]
    [data]
    n = 60
    p = 8
    margins = "genotype"
    coefficients = { count = 2, values = 0.5 }
    interaction = { at = [6, 7], value = 1.5 })");
  // The value is that of a separate program, run on the exported p-values.
  CHECK(scored_value(summary.cells[0].series[0], "signals", "fdr_selection") == near(0.4975, 1e-9));
}

TEST_CASE("A method's own selection is scored, and that of its p-values apart", "[measures]") {
  const Summary summary =
      scored(kTwelveSignals + own_method("both", "p_value selected") +
             own_method("selects", "selected") + own_method("tests", "p_value"));
  const std::vector<SeriesSummary>& series = summary.cells[0].series;
  CHECK(scored_value(series[0], "all", "fdr") == scored_value(series[1], "all", "fdr"));
  CHECK(scored_value(series[0], "all", "fdr_bh") == scored_value(series[2], "all", "fdr"));
  CHECK(scored_value(series[0], "all", "fdr") > scored_value(series[0], "all", "fdr_bh"));
  CHECK(std::isnan(series[0].find("all", "fdr")->nominal));
  CHECK_THAT(fmt::format("{}", results_table(summary, headlines(summary)).notes),
             says("The discoveries of tests are those of Benjamini and Hochberg's rule at 0.1"));
}

TEST_CASE("Power is compared only at the same promise", "[reports]") {
  const auto findings = [](const char* level) {
    return findings_of(
        scored(fmt::format("replicates = 20\ndata = {{ n = 150, p = 40, coefficients = {{ count = "
                           "12, values = 0.3 }} }}\n"
                           "method = [{{ name = 'classical' }}, {{ name = 'knockoff', fdr = {} }}, "
                           "{{ name = 'sis' }}]",
                           level)));
  };
  CHECK_THAT(findings("0.1"),
             says("Maximum likelihood leads in share of signals discovered at a false discovery "
                  "rate of 0.1. It is ahead of Knockoffs"));
  CHECK_THAT(findings("0.3"), !says("share of signals discovered"));
}

TEST_CASE("A method that is asked about every column is not marked as partial", "[measures]") {
  const Summary summary = scored(R"(
    replicates = 3
    data = { n = 40, p_over_n = 0.1, coefficients = { count = 2 } }
    method = [{ name = "classical", terms = [1, 2, 3, 4] }])");
  for (const Measured& measured : summary.cells[0].series[0].measures)
    CHECK(!measured.lacks_terms());
}

TEST_CASE("An audit does not judge a method that often fails, or tests nothing", "[audit]") {
  CHECK_THAT(
      audited("rare-outcome.csv --method ssglm-calibrated --set resamples=20 --replicates 30"),
      says("is not judged, because over 5% of its fits failed") && !says("held its level") &&
          !says("most powerful"));
  CHECK_THAT(
      audited("three-carriers.csv --method ssglm-calibrated --set resamples=20 --replicates 10"),
      says("None of the columns could be tested") && !says("It found"));
}

TEST_CASE("An audit judges each selection by its own promise", "[audit]") {
  const std::string page = audited(
      "pure-noise-with-covariates.csv --method knockoff --method stability --method lasso --set "
      "forced=age,bmi");
  CHECK_THAT(page, says("Knockoffs held its level. At worst") && says("against the 10% promised") &&
                       says("false selections on average") && says("against the 1.00 promised") &&
                       says("Lasso promises no error rate"));
  // Knockoffs need ten discoveries at this rate, and there are only eight columns.
  CHECK_THAT(
      page,
      says("For a false discovery rate of 10%: no method that held its level found any signal"));
}

TEST_CASE("An audit keeps the offset and the forced columns that its data carry", "[audit]") {
  Dataset data = simulated(Family::poisson, 60, 6);
  data.offset = data.x.col(5) / 2;
  data.forced = {1};
  const Scratch scratch;
  audit(Session(),
        {.run = {.study = {.replicates = 2},
                 .out = (scratch / "out").string(),
                 .methods = {"classical"}}},
        data);
  const MethodTraits traits =
      Store::open_to_read(scratch / "out").outline().cells[0].series[0].traits;
  CHECK(traits.forced == std::vector<std::string>{"x2"});
  CHECK(traits.offset == std::vector<std::string>{"(offset)"});
}

}  // namespace hdsim
