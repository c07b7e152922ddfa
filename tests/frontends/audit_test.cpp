#include <fmt/format.h>

#include "reports/study/audit_findings.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

struct AuditRow {
  std::string label;
  double errors;
  double power;
  Index replicates = 100;
};

std::vector<std::string> findings_for(const std::vector<AuditRow>& methods) {
  Summary summary{.outline = {.settings = {.levels = {0.05}}, .cells = {{.setting = "only"}}},
                  .cells = {{}}};
  for (const auto& [label, errors, power, replicates] : methods) {
    summary.outline.cells[0].series.push_back(
        {.label = label, .definition = parse_toml("method = {}", "test")});
    summary.cells[0].series.push_back(
        {.label = label,
         .finished = replicates,
         .measures = {{.term = "all",
                       .measure = "fwer",
                       .value = errors,
                       .replicates = replicates,
                       .nominal = 0.05},
                      {"signals", "fwer_selection", power, 0.02, replicates}}});
  }
  return audit_findings(summary);
}

void write_audited_data(const Scratch& scratch, const std::string& keys) {
  scratch.write("s.toml",
                "method = [{ name = 'lasso' }]\n[data]\nn = 150\np = 24\n"
                "coefficients = { count = 2, values = 0.5 }\n" +
                    keys);
  REQUIRE(scratch.shell("hdsim generate s.toml > mine.csv").status == 0);
}

}  // namespace

TEST_CASE("The exact interval is the one that R's binom.test gives", "[audit]") {
  CHECK(exact_interval(0.05, 100).first == near(0.01643, 1e-5));
  CHECK(exact_interval(0.05, 100).second == near(0.11283, 1e-5));
  CHECK(exact_interval(0, 20).second == near(0.16843, 1e-5));
}

TEST_CASE("An audit recommends only a method that was shown to hold its level", "[audit]") {
  const auto mixed = findings_for({{"bold", 0.4, 0.9}, {"timid", 0, 0.1}, {"sound", 0.03, 0.5}});
  CHECK_THAT(mixed[0], says("bold broke its level") && says("40% of 100 data sets"));
  CHECK(mixed[3] == "The most powerful method that held its level is sound.");
  CHECK_THAT(findings_for({{"a", 0, 0.5}, {"b", 0, 0.48}}).back(),
             says("b is within Monte Carlo error"));
  CHECK_THAT(findings_for({{"a", 0.07, 0.9}, {"b", 0, 0.5}}).back(),
             says("is b. More replicates are needed to judge a"));
  CHECK_THAT(findings_for({{"a", 0, 0.9, 10}}).back(), says("No method has yet been shown"));
  CHECK_THAT(findings_for({{"a", 0.3, 0.9}}).back(), says("No method held its level"));
}

TEST_CASE("An audit matches the response, and is a study that can be rerun", "[audit]") {
  const auto [keys, flags, matched, value, margin] =
      GENERATE(table<std::string, std::string, std::string, double, double>(
          {{"noise_sd = 3", "", "noise_sd", 3, 0.5},
           {"family = 'binomial'\nprevalence = 0.3", "--set forced=x3", "prevalence", 0.3, 0.1},
           {"family = 'negative-binomial'\nsize = 2\nmean_count = 9\nexposure = [1, 4]",
            "--family poisson --set offset=log_exposure", "size", 2, 1.2}}));
  const Scratch scratch;
  write_audited_data(scratch, keys);
  const Scratch::Run run =
      scratch.shell("hdsim audit mine.csv --method classical --replicates 5 " + flags);
  INFO(run.err);
  REQUIRE(run.status == 0);
  CHECK_THAT(run.out, says("Assumed: Your") && says("Findings"));
  const Value study = parse_toml(scratch.read("results/audit-mine/audit.toml"), "test");
  CHECK(study.find("data")->find(matched)->number == near(value, margin));
  REQUIRE(scratch.shell("hdsim run results/audit-mine/audit.toml --out again").status == 0);
  CHECK(scratch.read("again/summary.csv") == scratch.read("results/audit-mine/summary.csv"));
}

TEST_CASE("An audit extends its results, keeps an edited study, and leaves nothing after an error",
          "[audit]") {
  const Scratch scratch;
  write_audited_data(scratch, "");
  const std::string audit = "hdsim audit mine.csv --method classical --replicates ";
  CHECK(scratch.shell(audit + "2 --set resamples=9").status == 2);
  CHECK(scratch.shell(audit + "2 --dry-run").status == 0);
  CHECK_FALSE(std::filesystem::exists(scratch / "results"));
  CHECK_THAT(scratch.shell(audit + "2 && " + audit + "3").err, says("reused 8 of 12"));
  const std::string file = "results/audit-mine/audit.toml";
  CHECK_THAT(scratch.read(file), says("replicates = 3"));
  CHECK_THAT(scratch.shell(fmt::format("echo '# mine' >> {} && {}4", file, audit)).err,
             says("was edited"));
  CHECK_THAT(scratch.read(file), says("# mine"));
}

TEST_CASE("An audit takes columns whose names mean something else to it", "[audit]") {
  const Scratch scratch;
  write_audited_data(scratch, "");
  const Scratch::Run run = scratch.shell(
      "sed -i '1s/^y,x1,x2,x3,x4,x5,/out,count,y,-dose,=time,placement,/' mine.csv && hdsim audit "
      "mine.csv "
      "--response out --set forced=-dose --set offset==time --method classical --replicates 1");
  INFO(run.err);
  CHECK_THAT(run.out, says("3 fits (cells: 3; replicates: 1); 0 failed"));
  CHECK_THAT(scratch.read("results/audit-mine/summary.csv"), says(",y,coverage,"));
}

TEST_CASE("An audit finds a user's script where they typed its name", "[audit]") {
  const Scratch scratch;
  write_audited_data(scratch, "");
  const Scratch::Run run = scratch.shell(
      "cp $SOURCE/docs/examples/external/marginal.py . && hdsim audit mine.csv --replicates 1 "
      "--method external --set 'command=python3 marginal.py' --allow-external");
  CHECK_THAT(run.out, says("4 fits (cells: 4; replicates: 1); 0 failed"));
}

TEST_CASE("fit leads with its finding, and offers an audit that runs", "[audit]") {
  const Scratch scratch;
  write_audited_data(scratch, "noise_sd = 0.2");
  const Scratch::Run table =
      scratch.shell("hdsim fit mine.csv --method classical --set adjustment=bonferroni");
  CHECK(table.out.starts_with(
      "2 of 24 columns pass at level 0.05, after Bonferroni's adjustment: x"));
  CHECK_THAT(table.err, !says("audit"));
  const Scratch::Run csv =
      scratch.shell("hdsim fit mine.csv --format csv --method ssglm --drop x9 --top=3");
  CHECK(csv.out.starts_with("term,estimate,"));
  const std::string offered = "hdsim audit mine.csv --method ssglm --drop x9 --method spike-slab";
  CHECK_THAT(csv.err, says("of 23 columns pass") && says(offered + "\n"));
  CHECK(scratch.shell(offered + " --replicates 2").status == 0);
}

TEST_CASE("One method's offset is not taken for the data's", "[audit]") {
  const Scratch scratch;
  REQUIRE(scratch
              .shell("hdsim generate spares-table1 --set data.p=200 >data.csv && hdsim audit "
                     "data.csv --method lasso "
                     "--method sis --set lasso.offset=x3 --replicates 1 --out out")
              .status == 0);
  const Value study = parse_toml(scratch.read("out/audit.toml"), "");
  CHECK(study.find("data")->find("offset") == nullptr);
}

TEST_CASE("An audit plants signals where the user's own fit has them", "[audit]") {
  const Scratch scratch;
  const Scratch::Run run = scratch.shell(
      "hdsim audit $SOURCE/tests/fixtures/faults/near-copy-of-a-signal.csv --method spike-slab "
      "--method debiased-lasso --set df_adjusted=true --setting own-fit --out out");
  REQUIRE(run.status == 0);
  CHECK_THAT(scratch.read("out/report.md"),
             says("Spike and slab held its level") && says("with sets, held its level") &&
                 says("lasso broke its level. At worst (signals like your own)"));
}

TEST_CASE("Given data, the second benchmark plants its signals among their columns", "[cli]") {
  const Scratch scratch;
  const Scratch::Run run = scratch.shell(
      "hdsim reproduce benchmark-2 --data $SOURCE/tests/fixtures/reference/gaussian.csv --method "
      "susie "
      "--setting neighbours --replicates 1; hdsim export results/benchmark-2-real");
  REQUIRE(run.status == 0);
  Indices signals;
  for (const CsvRow& row : csv_rows(run.out.substr(run.out.find("setting,method")))) {
    if (number(row, "truth") != 0) signals.push_back(std::stol(row.at("term").substr(1)));
  }
  REQUIRE(signals.size() == 3);
  CHECK(signals[2] - signals[0] == 2);
}

}  // namespace hdsim
