// Measures of methods that report only some terms, or fail in some replicates.

#include <cmath>
#include <numbers>

#include <fmt/format.h>

#include "engine/measures/check.h"
#include "reports/figures/measure_charts.h"
#include "reports/study/check_report.h"
#include "reports/study/study_tables.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

// It finds a random few terms, often none. `rest` says what becomes of the others.
constexpr std::string_view kSparseMethod = R"(import itertools, random, sys
for keys in sys.stdin:
    given = dict(zip(keys.strip().split(","), next(sys.stdin).strip().split(",")))
    terms = [name for name in next(sys.stdin).strip().split(",") if name != "y"]
    for row in range(int(given["n"])):
        next(sys.stdin)
    if given["family"] == "gaussian-graphical":
        terms = [a + ":" + b for a, b in itertools.combinations(terms, 2)]
    random.seed(int(given["seed"]))
    found = random.sample(terms, random.randrange(3))
    if given["rest"] == "fail" and not found:
        print("error nothing found", flush=True)
        continue
    print("term,p_value,selected,estimate,lower,upper")
    for term in terms:
        if term in found:
            print(term, random.random() / 20, 1, 0.5, 0.25, 1.5, sep=",")
        elif given["rest"] in ("1", "NA"):
            print(term, given["rest"], given["rest"].replace("1", "0"), "NA,NA,NA", sep=",")
    print("end", flush=True)
)";

Summary run_sparse(const Scratch& scratch, const std::string& data,
                   const std::vector<std::string>& rests) {
  scratch.write("sparse.py", kSparseMethod);
  std::string study = "replicates = 30\n[data]\nn = 10\np = 6\n" + data;
  for (const std::string& rest : rests) {
    study += fmt::format(
        "\n[[method]]\nname = 'external'\nlabel = '{0}'\ncommand = 'python3 sparse.py'\n"
        "parameters = {{ rest = '{0}' }}",
        rest);
  }
  return run_toml(study, scratch / "out");
}

}  // namespace

TEST_CASE("An omitted term scores as one with p = 1 that is not selected", "[measures]") {
  const std::string data =
      GENERATE("coefficients = { x1 = 1, x2 = 1 }",
               "family = 'gaussian-graphical'\ngraph = { kind = 'single-band' }");
  const Scratch scratch;
  const std::vector<SeriesSummary> series =
      run_sparse(scratch, data, {"1", "omit", "NA"}).cells[0].series;
  for (const SeriesSummary& sparse : {series[1], series[2]}) {
    REQUIRE(sparse.failed == 0);
    for (const Measured& listed : series[0].measures) {
      CAPTURE(sparse.label, listed.term, listed.measure);
      const Measured* own = sparse.find(listed.term, listed.measure);
      REQUIRE(own != nullptr);
      CHECK(own->replicates == listed.replicates);
      if (!std::isnan(listed.value)) CHECK(own->value == listed.value);
    }
    for (const char* measure : {"rejection@0.05", "selection_frequency", "fdr", "fwer", "auc"})
      CHECK(sparse.find("all", measure)->replicates == 30);
    const Measured& coverage = *sparse.find("all", "coverage");
    const double reported = 30 * sparse.find("all", "model_size")->value;
    REQUIRE(coverage.failed > 0);
    CHECK(coverage.terms == Approx(reported / static_cast<double>(coverage.replicates)));
    CHECK(sparse.find("all", "rejection@0.05")->value ==
          Approx(reported / 30 / coverage.group_terms));
    CHECK(sparse.find("all", "no_p_value")->value ==
          Approx(1 - reported / 30 / coverage.group_terms));
  }
}

TEST_CASE("Failures and missing terms are marked in every table and figure", "[reports]") {
  const Scratch scratch;
  const Summary summary = run_sparse(scratch, "coefficients = { x1 = 1 }", {"omit", "fail"});
  const std::vector<Headline> shown = headlines(summary);
  const std::string note =
      fmt::format("† Some fits failed: fail, {} of 30.", summary.cells[0].series[1].failed);
  for (const Table& table : {results_table(summary, shown), overview_table(summary, shown),
                             paired_table(summary, shown), timing_table(summary)}) {
    const Document page{.blocks = {table}};
    CHECK_THAT(render_text({.blocks = {Table{.header = table.header, .rows = table.rows}}}),
               says("†"));
    for (const std::string& text : {render_text(page), render_html(page), render_markdown(page)})
      CHECK_THAT(text, says(note));
    CHECK_THAT(render_latex(page), says("Some fits failed"));
  }
  CHECK_THAT(render_text({.blocks = {results_table(summary, shown)}}),
             says("‡ Rests") && says("of 5 terms"));
  for (const Chart& chart : measure_charts(summary, shown))
    CHECK_THAT(gnuplot_files(chart).script, says("label 'fail†") && says(note));
}

TEST_CASE("A mean over cells says how many gave a value", "[reports]") {
  const Scratch scratch;
  const Summary summary = run_toml(
      "replicates = 3\n[data]\nfamily = 'binomial'\nn = 60\np = 2\n[sweep]\n'data.intercept' = "
      "[0, 0.1, -50]\n[[method]]\nname = 'classical'",
      scratch / "out");
  REQUIRE(summary.cells[2].series[0].failed == 3);
  CHECK_THAT(render_text({.blocks = {overview_table(summary, headlines(summary))}}),
             says("2 settings)†") && !says("over the 3 settings"));
  CHECK_THAT(render_text({.blocks = {overview_table(summary, {{"all", "failure_rate"}})}}),
             says("0.33 ("));
  CHECK_THAT(render_text({.blocks = {results_table(summary, headlines(summary))}}), says("NA†"));
}

TEST_CASE("A method asked about some terms is not paired with one asked about all", "[measures]") {
  const Scratch scratch;
  const CellSummary cell =
      run_toml(
          "replicates = 3\n[data]\nn = 30\np = 5\ncoefficients = { x1 = 1, x2 = 0.1 }\n[[method]]\n"
          "name = 'classical'\nterms = [1, 3]\n[[method]]\nname = 'oracle'",
          scratch / "out")
          .cells[0];
  CHECK(cell.series[0].find("signals", "rejection@0.05")->lacks_terms());
  CHECK(cell.series[0].find("all", "fdr")->terms == 2);
  CHECK(cell.series[0].find("all", "fdr")->group_terms == 5);
  CHECK_FALSE(cell.series[1].find("signals", "rejection@0.05")->lacks_terms());
  REQUIRE_FALSE(cell.paired.empty());
  for (const PairedDifference& paired : cell.paired) CHECK(paired.term.starts_with('x'));
}

TEST_CASE("Bounds on p-values are not ranked or adjusted", "[measures]") {
  const Scratch scratch;
  const SeriesSummary series =
      run_toml(
          "replicates = 2\n[data]\nn = 30\np = 4\ncoefficients = { x1 = 1 }\n[[method]]\n"
          "name = 'loco-test'\nstop_early = true",
          scratch / "out")
          .cells[0]
          .series[0];
  REQUIRE(series.flags.contains(Flag::p_value_bound));
  CHECK(series.find("noise", "rejection@0.05")->terms == 3);
  CHECK(series.find("all", "auc") == nullptr);
  CHECK(series.find("all", "fdr") == nullptr);
}

TEST_CASE("Biases of opposite signs do not cancel in the default table", "[measures]") {
  const Scratch scratch;
  const Summary summary = run_toml(
      "replicates = 40\n[data]\nn = 100\np = 100\ncoefficients = { at = [10, 20], values = [1.0, "
      "-1.0] }\n[[method]]\nname = 'lasso'\n[[method]]\nname = 'oracle'",
      scratch / "out");
  const SeriesSummary& lasso = summary.cells[0].series[0];
  CHECK(lasso.find("signals", "absolute_bias")->value ==
        Approx((lasso.find("x20", "bias")->value - lasso.find("x10", "bias")->value) / 2));
  CHECK(lasso.find("signals", "absolute_bias_floor")->value ==
        Approx(std::sqrt(2 / std::numbers::pi) *
               (lasso.find("x20", "bias")->mcse + lasso.find("x10", "bias")->mcse) / 2));
  // The oracle has no bias, so what it shows is the floor.
  const Measured& unbiased = *summary.cells[0].series[1].find("noise", "absolute_bias");
  CHECK(std::abs(unbiased.value -
                 summary.cells[0].series[1].find("noise", "absolute_bias_floor")->value) <
        3 * unbiased.mcse);
  CHECK_THAT(render_text({.blocks = {results_table(summary, headlines(summary))}}),
             says("Mean absolute bias") && !says("Bias"));
}

TEST_CASE("check compares no measures of different truths, and truth_seed pins a truth",
          "[check]") {
  const std::string rest = GENERATE(
      "coefficients = { drawn = [{ count = 2, uniform = [0.5, 3] }] }\n[[method]]\nname = "
      "'classical'",
      "family = 'gaussian-graphical'\ngraph = { kind = 'banded', redraw = false "
      "}\n[[method]]\nname = 'grass'");
  const Scratch scratch;
  const auto run = [&](const std::string& name, int seed, const std::string& pin) {
    const Summary summary = run_toml(
        fmt::format("seed = {}\nreplicates = 60\n[data]\nn = 40\np = 5\n{}\n{}", seed, pin, rest),
        scratch / name);
    return summary.outline.cells[0].series[0].key;
  };
  const auto check = [&](const std::string& name) {
    return check_against(Store::open_to_read(scratch / name), Store::open_to_read(scratch / "base"),
                         {});
  };
  const auto first_result = [&](const std::string& name, const std::string& key) {
    return Store::open_to_read(scratch / name).find(key, 1)->decoded().result.fields();
  };
  const std::string base = run("base", 1, "");
  CHECK(run("same", 1, "truth_seed = 1") == base);
  const std::string other = run("other", 2, "");
  CHECK(check("other").passed());
  CHECK_THAT(check_text(check("other")), says("truths differ") && says("data.truth_seed=1"));
  CHECK_THAT(check_junit({check("other")}), says("<skipped"));
  const std::string pinned = run("pinned", 2, "truth_seed = 1");
  CHECK(pinned != other);
  CHECK(first_result("pinned", pinned).at(Field::truth) ==
        first_result("base", base).at(Field::truth));
  CHECK(check("pinned").passed());
  CHECK(check("pinned").series[0].compared > 5);
}

}  // namespace hdsim
