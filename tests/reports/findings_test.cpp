// What a report says in words, and how sure it sounds.

#include "reports/study/findings.h"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/core/random.h"
#include "reports/formats/fitting.h"
#include "reports/study/design_words.h"
#include "reports/study/study_tables.h"
#include "reports/study/uncertainty.h"
#include "support/values/text.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

constexpr const char* kTwoByTwo = R"(
  replicates = 30
  sweep = { "data.n" = [40, 80], "data.covariance.rho" = [0.0, 0.5] }
  [data]
  n = 40
  p = 6
  covariance = { kind = "ar1", rho = 0.5 }
  coefficients = { count = 2, values = 0.4 }
  heteroscedastic = { at = 1, strength = 0.1 }
  [[method]]
  name = "classical"
  [[method]]
)";

std::string findings_with(const std::string& rival) {
  const Scratch scratch;
  const Summary summary = run_toml(kTwoByTwo + rival, scratch / "out");
  return fmt::format("{}", fmt::join(study_findings(summary, headlines(summary)), " "));
}

}  // namespace

TEST_CASE("Wilson intervals are R's, and 0 of 20 does not look certain", "[reports]") {
  // From prop.test(x, 20, correct = FALSE).
  CHECK(wilson_interval(0, 20).high == near(0.1611252, 1e-7));
  CHECK(wilson_interval(0.25, 20).low == near(0.1118617, 1e-7));
  CHECK(wilson_interval(0.25, 20).high == near(0.4687009, 1e-7));
  CHECK(measured_cell({.measure = "fwer", .value = 0, .mcse = 0, .replicates = 20}).plain() ==
        "0.00 [0.00, 0.16]");
}

TEST_CASE("Digits follow the Monte Carlo error, unless the user chooses", "[reports]") {
  CHECK(estimate_cell(1.23456, 0.04).plain() == "1.23 (0.04)");
  CHECK(estimate_cell(1.23456, 0.0003).plain() == "1.2346 (0.0003)");
  CHECK(estimate_cell(123.456, 7).plain() == "123 (7)");
  CHECK(estimate_cell(-0.001, 0.04).plain() == "0.00 (0.04)");
  CHECK(estimate_cell(1.23456, 0.0003, 2).plain() == "1.23 (<0.01)");
}

TEST_CASE("A coverage or size is marked only where its interval misses", "[reports]") {
  const auto marked = [](const char* measure, double value, double nominal) {
    TableCell cell;
    mark_miss({.measure = measure,
               .value = value,
               .mcse = std::sqrt(value * (1 - value) / 200),
               .replicates = 200,
               .nominal = nominal},
              cell);
    return cell.cautions + (cell.emphasised() ? "bold" : "");
  };
  CHECK(marked("coverage", 0.93, 0.95).empty());
  CHECK(marked("coverage", 0.9, 0.95) == "↓bold");
  CHECK(marked("coverage", 1, 0.95) == "↑");
  CHECK(marked("rejection@0.05", 0.1, 0.05) == "↑bold");
  CHECK(marked("fwer", 0, 0.05).empty());
}

TEST_CASE("Only a difference beyond Monte Carlo error is a lead", "[reports]") {
  CHECK_THAT(findings_with("name = 'classical'\nlabel = 'twin'\nconfidence = 0.95"),
             says("No method leads in power at 0.05") && !says("is ahead") &&
                 says("No method clearly breaks"));
  CHECK_THAT(findings_with("name = 'spare'"),
             says("Maximum likelihood leads in power at 0.05. It is ahead of SPARE by"));
  CHECK_THAT(findings_with("name = 'debiased-lasso'\nnodewise_lambda = 10\nlambda = 10"),
             says("Size at 0.05 is too high for De-biased lasso"));
}

TEST_CASE("Drawn coefficients are described in words", "[reports]") {
  const auto described = [](const std::string& coefficients) {
    const Scratch scratch;
    return design_paragraph(run_toml(
        "replicates = 2\nmethod = [{name = 'sis'}]\n[data]\nn = 30\np = 9\n[data.coefficients]\n" +
            coefficients,
        scratch / "out"));
  };
  CHECK_THAT(
      described("drawn = {count = 3, uniform = [1, 2], random_signs = true}"),
      says("3 coefficients were drawn once, uniformly between 1 and 2, with random signs.") &&
          !says("also had"));
  CHECK_THAT(described("at = [1, 2]\nvalues = 1\ndrawn = [{at = [4, 5], group = 'small', "
                       "normal = [0, 3]}]"),
             says("equal to 1, and the coefficients of columns 4 and 5, called “small”, were drawn "
                  "once, from a normal distribution with mean and standard deviation 0 and 3."));
}

TEST_CASE("A page shows words, and leaves no key of the design out", "[reports]") {
  const Scratch scratch;
  const Summary summary =
      run_toml(kTwoByTwo + std::string("name = 'ssglm'\nresamples = 20"), scratch / "out");
  CHECK_THAT(design_paragraph(summary), says("n = 40 or 80 observations") &&
                                            says("AR(1) correlation, ρ = 0 or 0.5") &&
                                            says("heteroscedastic strength = 0.1") &&
                                            says("SSGLM (Fei and Li 2021; resamples = 20)") &&
                                            says("30 replicates in each of 4 settings"));
  REQUIRE(scratch.shell("hdsim report out").status == 0);
  const std::string page = scratch.read("out/report.md");
  const std::string shown = page.substr(0, page.find("## To remake"));
  CHECK_THAT(shown, says("Power at 0.05") && says("Size at 0.05") && says("n = 80, ρ = 0.5") &&
                        !says("data.n") && !says("@"));
  CHECK(page.find("figures/sweep-1.svg") < page.find("## Design"));
  CHECK(page.find("## Design") < page.find("## Tables"));
  for (const char* figure : {"nested-loop-1", "zip", "null-p-values"})
    CHECK(scratch.read(fmt::format("out/figures/{}.pdf", figure)).starts_with("%PDF"));
  CHECK_THAT(scratch.read("out/tables/main.tex"), says("\\label{tab:main}") && !says("resizebox"));
}

TEST_CASE("A report is restyled without touching the store or the CSV files", "[reports]") {
  const Scratch scratch;
  scratch.write("s.toml", kTwoByTwo + std::string("name = 'spare'"));
  REQUIRE(scratch.shell("hdsim run s.toml --out out").status == 0);
  const std::string before = scratch.read("out/results.sqlite") + scratch.read("out/summary.csv");
  const Scratch::Run styled = scratch.shell(
      "hdsim report out --set report.digits=1 --set 'report.methods=[\"spare\", \"classical\"]' "
      "--set "
      "report.labels.spare=Mine --set report.labels.data.n=Rows --set report.measures=coverage "
      "--set report.columns=method");
  REQUIRE(styled.status == 0);
  CHECK_THAT(styled.out, says("Rows = 40") && says("0.9 [") && !says("Power") && !says("SPARE"));
  CHECK_THAT(scratch.read("out/report.md"), says("| Mine | Maximum likelihood |"));
  CHECK(!std::filesystem::exists(scratch / "out/figures/sweep-4.pdf"));
  CHECK((scratch.read("out/results.sqlite") + scratch.read("out/summary.csv") == before));
  for (const auto& [change, words] : {std::pair{"data.n=5", "without running"},
                                      {"report.methods=spar", "nearest is 'spare'"},
                                      {"report.labels.spar=A", "nearest is 'spare'"},
                                      {"report.terms=x99", "no term 'x99'"},
                                      {"report.digit=2", "digits"},
                                      {"report.labels.spare=classical", "would be called"}}) {
    const Scratch::Run refused = scratch.shell(fmt::format("hdsim report out --set {}", change));
    CHECK(refused.status == 2);
    CHECK_THAT(refused.err, says(words));
  }
}

TEST_CASE("A method that gives no p-value is not said to hold its level", "[reports]") {
  const Scratch scratch;
  scratch.write("s.toml", R"(
    replicates = 12
    method = [{ name = "classical" }, { name = "debiased-lasso" }]
    data = { family = "binomial", n = 40, p = 30, coefficients = { x1 = 2 } })");
  CHECK_THAT(scratch.shell("hdsim run s.toml --out out").out,
             says("No column got a p-value from Maximum likelihood") && !says("leads"));
  REQUIRE(scratch.shell("hdsim report out --set report.leaderboard=true").status == 0);
  CHECK_THAT(scratch.read("out/leaderboard.csv"), says("debiased-lasso") && !says("classical"));
}

TEST_CASE("Any table fits a terminal, and its parts lose no number", "[reports][property]") {
  Random random(Seed(GENERATE(range(1, 40))));
  const auto words = [&](Index most) {
    std::string text = "ρ";
    for (Index k = random.below(most); k > 0; --k) text += random.below(6) == 0 ? " é" : "é";
    return text;
  };
  Table table{.caption = words(300), .label_columns = static_cast<std::size_t>(random.below(4))};
  table.header.resize(table.label_columns + 1 + random.below(12));
  for (std::string& heading : table.header) heading = words(50);
  table.rows.resize(3);
  for (auto& row : table.rows) {
    for (std::size_t c = 0; c < table.header.size(); ++c)
      row.push_back(c < table.label_columns ? TableCell{words(90)}
                                            : estimate_cell(random.normal(), 0.01));
  }
  for (const std::string& line :
       split(render_text({words(200), {table}}, 10, kTerminalWidth), '\n'))
    REQUIRE(character_count(line) <= kTerminalWidth);
  std::size_t columns = 0;
  for (const Table& part : split_columns(table, 20, 70))
    columns += part.header.size() - part.label_columns;
  CHECK(columns == table.header.size() - table.label_columns);
}

}  // namespace hdsim
