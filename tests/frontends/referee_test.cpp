// Own measures, test rows, variants, searches and tables for print, through the program.

#include <cmath>

#include <fmt/format.h>

#include "engine/measures/crossing.h"
#include "frontends/api/run.h"
#include "methods/core/distributions.h"
#include "methods/core/random.h"
#include "reports/formats/math_text.h"
#include "reports/study/uncertainty.h"
#include "support/base/ordering.h"
#include "support/values/text.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

constexpr std::string_view kRefereedStudy = R"(name = "s"
replicates = 12
[data]
n = 30
p = 4
coefficients = [1, 0, 0.5]
[[method]]
name = "classical"
[[method]]
name = "lasso"
lambda = 0.1
)";

struct RefereedFolder : Scratch {
  explicit RefereedFolder(const std::string& more = "") {
    write("s.toml", std::string(kRefereedStudy) + more);
  }

  // NOLINTNEXTLINE(modernize-use-nodiscard): it checks the status itself.
  std::string succeeds(const std::string& script) const {
    const Run run = shell("set -e\n" + script);
    CAPTURE(script, run.err);
    REQUIRE(run.status == 0);
    return run.err + run.out;
  }

  [[nodiscard]] double measured(const std::string& method, const std::string& measure,
                                const std::string& folder = "results/s") const {
    for (const CsvRow& row : csv_rows(read(folder + "/summary.csv"))) {
      if (row.at("method") == method && row.at("term") == "all" && row.at("measure") == measure)
        return number(row, "value");
    }
    return kMissing;
  }
};

std::string measure_table() {
  return fmt::format(
      "[[measure]]\nname = 'loss'\nbetter = 'lower'\ncommand = \"python3 -S '{}'\"\n",
      source_path("tests/fixtures/own-measure.py").string());
}

std::size_t count_in(const std::string& text, const std::string& part) {
  return (text.size() - replace_all(text, part, "").size()) / part.size();
}

}  // namespace

TEST_CASE("A command is a measure, and adding it refits nothing", "[referee]") {
  const RefereedFolder folder("[[method]]\nname = 'sis'\n");
  folder.succeeds("hdsim run s.toml");
  folder.write("s.toml", folder.read("s.toml") + measure_table());
  CHECK_THAT(folder.shell("hdsim run s.toml").err, says("--allow-external"));
  const std::string said = folder.succeeds("hdsim run s.toml --allow-external --set data.test_n=7");
  CHECK_THAT(said, says("reused 36 of 36 fits") && says("'loss' failed on 12 of 36 fits") &&
                       says("there are no estimates"));
  CHECK(folder.measured("lasso", "loss.squares") == Approx(4 * folder.measured("lasso", "mse")));
  CHECK(folder.measured("lasso", "loss.rows") == 7);
  CHECK_THAT(folder.read("results/s/paired.csv"), says("classical,lasso,all,loss.squares"));
  CHECK_THAT(folder.read("results/s/tables/main.tex"), says("loss.squares"));
  CHECK_THAT(folder.succeeds("hdsim export results/s"),
             says("ci_upper,prediction_error,loss.squares,loss.rows\n"));

  folder.succeeds(
      R"(for i in 1 2; do hdsim run s.toml --allow-external --set data.test_n=7 --shard $i/2 --out $i; done
      hdsim merge 1 2 --out merged; cmp merged/summary.csv results/s/summary.csv)");
  // A refit must not keep the scores of the fits that it replaces.
  const double before = folder.measured("lasso", "loss.squares");
  folder.succeeds("hdsim run s.toml --allow-external --set lasso.lambda=0.5 --refit lasso");
  CHECK(folder.measured("lasso", "loss.squares") > before);
  CHECK(folder.measured("lasso", "loss.squares") == Approx(4 * folder.measured("lasso", "mse")));
}

TEST_CASE("The error of least squares on test rows has its closed form", "[referee]") {
  const RefereedFolder folder;
  folder.succeeds(
      "hdsim run s.toml --replicates 400 --method classical --set data.test_n=200 --set "
      "data.noise_sd=2");
  constexpr double kRows = 30;
  constexpr double kColumns = 4;
  CHECK(folder.measured("classical", "prediction_error") ==
        Approx(4 * (1 + 1 / kRows) * (kRows - 2) / (kRows - kColumns - 2)).margin(0.12));
}

TEST_CASE("Test rows come from the same truth, and are none of the data's", "[referee]") {
  const Scratch scratch;
  std::string design = "a,b\n";
  for (int i = 1; i <= 30; ++i) design += fmt::format("{},{}\n", i, i * i % 7);
  scratch.write("design.csv", design);
  const auto study = [&](int test_n) {
    return StudyRequest{.document = parse_toml(fmt::format(R"(method = [{{name = "lasso"}}]
        data = {{design = "design.csv", n = 20, test_n = {}, noise_sd = 0, coefficients = {{count = 1, uniform = [1, 9], redraw = true}}}})",
                                                           test_n),
                                               ""),
                        .folder = scratch / ""};
  };
  const Sample sample = generate({}, study(10), 1, 3);
  CHECK(sample.data.x == generate({}, study(0), 1, 3).data.x);
  CHECK(sample.test.y.isApprox(sample.test.x * sample.truth.coefficients));
  CHECK(sample.data.x.col(0).sum() + sample.test.x.col(0).sum() == 30 * 31 / 2.0);
  CHECK_THROWS_WITH(generate({}, study(11), 1, 3), says("at most its 30 rows"));
}

TEST_CASE("A command gives its own numbers, predictions and a test of a hypothesis", "[referee]") {
  const RefereedFolder folder(R"([[method]]
name = "external"
predicts = true
hypothesis = "x1=1"
command = """while read -r line; do for i in $(seq 34); do read -r line; done
  printf 'term,p_value\\nx1=1,0.5\\n#steps,3\\n#prediction,0,0\\nend\\n'; done"""
)");
  folder.succeeds("hdsim run s.toml --allow-external --set data.test_n=2");
  CHECK(folder.measured("external", "steps") == 3);
  CHECK(folder.measured("external", "prediction_error") >
        folder.measured("classical", "prediction_error"));
  CHECK_THAT(folder.read("results/s/summary.csv"), says("external,x1=1,rejection@0.05,0,"));
}

TEST_CASE("A method is renamed, dropped and brought back without a new fit", "[referee]") {
  const RefereedFolder folder;
  folder.succeeds("hdsim run s.toml");
  const double error = folder.measured("lasso", "mse");
  CHECK_THAT(folder.succeeds("hdsim run s.toml --set lasso.label=mine"), says("reused 24 of 24"));
  CHECK(folder.measured("mine", "mse") == error);
  CHECK_THAT(folder.succeeds("head -n 8 s.toml > fewer.toml; hdsim run fewer.toml"),
             says("'mine' is dropped"));
  CHECK(std::isnan(folder.measured("mine", "mse")));
  CHECK_THAT(folder.succeeds("hdsim run fewer.toml; hdsim run s.toml"), says("reused 24 of 24"));
  CHECK_THAT(
      folder.shell("sed 's/classical/sis/' fewer.toml > other.toml; hdsim run other.toml").err,
      says("a different study"));
}

TEST_CASE("A swept option makes variants, and the main table fits a page", "[referee]") {
  const RefereedFolder folder(R"([sweep]
"data.n" = [30, 40, 50]
"data.p" = [4, 5]
"data.noise_sd" = [1, 2, 3]
"lasso.lambda" = [0.1, 0.2, 0.4]
)");
  const std::string said = folder.succeeds(
      R"(hdsim run s.toml --replicates 4 --set 'report.measures=["mse","fdr","discovered"]')");
  CHECK_THAT(said, says("Means over the 18 settings") && says("Lasso (λ = 0.4)"));
  const std::string table = folder.read("results/s/tables/main.tex");
  CHECK(count_in(table, "\\begin{table}") == 1);
  CHECK(count_in(table, "\nMaximum likelihood &") == count_in(table, "= 0.4)"));
  CHECK_THAT(table, says("Monte Carlo standard errors are at most"));
  CHECK_THAT(folder.read("results/s/figures/fdr-and-power.gp"), says("Lasso (λ = 0.2)"));

  folder.succeeds("hdsim report results/s --set report.errors=cells");
  const std::string parts = folder.read("results/s/tables/main.tex");
  CHECK(count_in(parts, "\\begin{table}") > 1);
  // A setting that a page cut would have its heading twice in one run of pages.
  CHECK(count_in(parts, "\\itshape") % 18 == 0);

  folder.succeeds(
      R"(hdsim report results/s --set report.where.data.n=40 --set 'report.where.data.p=[5.0]' \
      --set report.math=true --set 'report.labels.classical=$\hat\beta_1$ & co')");
  CHECK(count_in(folder.read("results/s/tables/main.tex"), "\n$\\hat\\beta_1$ \\& co &") % 3 == 0);
  CHECK_THAT(folder.read("results/s/tables/main.tex"),
             says("$\\hat\\beta_1$ \\& co") && !says("n = 30"));
  CHECK_THAT(folder.read("results/s/report.md"), says("β₁"));
  CHECK_THAT(folder.shell("hdsim report results/s --set report.where.data.n=41").err,
             says("its values are 30, 40 and 50"));
  CHECK(plain_math("$\\ell_2^2$ for $5") == "ℓ₂² for $5");
}

TEST_CASE("Keys that are swept together give a partial grid", "[referee]") {
  const RefereedFolder folder("[sweep]\n'data.n' = [30, 30, 60]\n'data.p' = [4, 8, 8]\n");
  CHECK_THAT(folder.succeeds("(echo 'together = [\"data.n\", \"data.p\"]'; cat s.toml) > t.toml; "
                             "hdsim run t.toml --dry-run"),
             says("3 cells") && says("data.n = 30, data.p = 8"));
  CHECK_THAT(folder.shell("hdsim run t.toml --set 'sweep.data.p=[4,8]'").err, says("has 2 values"));
  CHECK_THAT(folder.shell("hdsim run t.toml --set 'sweep.data.p=[4,4,8]'").err,
             says("repeat the values 30, 4"));
}

TEST_CASE("A search finds the value that a closed form gives", "[referee]") {
  const RefereedFolder folder;
  const std::string solve =
      "hdsim solve s.toml --method classical --replicates 400 --measure mse --term signals ";
  // The mean squared error of least squares is the noise's variance over n - p - 2.
  folder.succeeds("hdsim run s.toml --method classical --replicates 400 --set data.n=20");
  CHECK_THAT(folder.succeeds(solve + "--key data.n --between 20,400 --target 0.01"),
             says("reused 400 of"));
  CHECK(folder.read("results/s/solution.csv").starts_with("method,value,lower,upper\nclassical,"));
  const auto found = [&] { return csv_rows(folder.read("results/s/solution.csv")).at(0); };
  CHECK(number(found(), "value") == Approx(106).margin(12));
  CHECK((number(found(), "lower") < number(found(), "value") && number(found(), "upper") < 135));
  CHECK(std::filesystem::exists(folder / "results/s/solve-data.n/figures/solution.svg"));
  const std::string again = folder.succeeds(solve + "--key data.n --between 20,400 --target 0.01");
  const std::vector<std::string> words = split(again.substr(again.find("reused"), 30), ' ');
  CHECK(words.at(1) == words.at(3));

  folder.succeeds(solve + "--key data.noise_sd --between 0.5,3 --target 0.1");
  CHECK(number(found(), "value") == Approx(std::sqrt(0.1 * 24)).margin(0.12));
  CHECK_THAT(folder.succeeds(solve + "--key data.n --between 20,30 --target 0.01"),
             says("out of range for classical"));
  CHECK(found().at("value") == "NA");
  CHECK_THAT(folder.succeeds("hdsim run s.toml --method classical --set data.n=20"),
             says("reused 400 of 400"));
  CHECK_THAT(folder.shell(solve + "--key data.n --between 30,20 --target 1").err,
             says("the smaller first"));
  CHECK_THAT(folder.shell(solve + "--key data.m --between 20,30 --target 1").err,
             says("unknown key 'data.m'"));
  CHECK_THAT(
      folder.shell("hdsim solve s.toml --key data.n --between 20,30 --target 1 --measure covrage")
          .err,
      says("the nearest is 'coverage'"));
}

TEST_CASE("A crossing's interval covers the sample size of a z test", "[referee][property]") {
  constexpr int kSearches = 300;
  constexpr double kReplicates = 200;
  const SearchRange range{20, 400, true};
  const double exact = std::pow((upper_quantile(0.025) + upper_quantile(0.2)) / 0.3, 2);
  Random random(Seed(1));
  int covered = 0;
  double mean = 0;
  for (int search = 0; search < kSearches; ++search) {
    std::vector<CurvePoint> points;
    const auto add = [&](double n) {
      double rate = 0;
      for (int r = 0; r < kReplicates; ++r)
        rate += random.normal() + 0.3 * std::sqrt(n) > upper_quantile(0.025) ? 1 / kReplicates : 0;
      const Interval interval = wilson_interval(std::min(rate, 1.0), kReplicates);
      points.insert(std::ranges::upper_bound(points, n, {}, &CurvePoint::at),
                    {n, rate, interval.low, interval.high});
    };
    for (const double n : range.first_values()) add(n);
    while (const std::optional<double> n = next_value(points, 0.8, range)) add(*n);
    const Crossing crossing = find_crossing(points, 0.8, range);
    covered += crossing.lower <= exact && exact <= crossing.upper ? 1 : 0;
    mean += crossing.value / kSearches;
  }
  CHECK(covered >= 0.93 * kSearches);
  CHECK(mean == Approx(exact).epsilon(0.02));
}

}  // namespace hdsim
