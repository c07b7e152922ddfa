#include <cmath>

#include <fmt/format.h>

#include "scenarios/study/bundled.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {

TEST_CASE("fit writes the promised columns, for every term in input order", "[cli]") {
  const auto [method, header] = GENERATE(table<std::string, std::string>(
      {{"lasso", "term,estimate\nintercept,"},
       {"spares --set resamples=50",
        "term,estimate,se,lower,upper,p_value,p_adjusted,selection_frequency,flag\nx1,"},
       {"oracle --set support=x2,x7", "term,estimate,se,lower,upper,p_value,p_adjusted,flag\nx1,"},
       {"loco", "term,statistic,importance\nx1,"},
       {"loco-test --set resamples=9 --set hypothesis=x2=1,x3=0 --set hypothesis=x1-x2=0",
        "term,statistic,p_value\n\"x2=1,x3=0\","},
       {"sis", "term,rank,selected\nx1,"},
       {"glasso --set lambda=9", "term,estimate\nx1:x1,"},
       {"grass", "term,statistic,importance\nx1:x2,"}}));
  const Scratch::Run run = Scratch().shell("hdsim fit - --format csv --method " + method +
                                           " < $SOURCE/tests/fixtures/reference/gaussian.csv");
  CHECK(run.status == 0);
  CHECK(run.out.substr(0, header.size()) == header);
  CHECK_THAT(run.err, says("n = 80, p = 200"));
}

TEST_CASE("A categorical column's name stands for its indicators, in every command", "[cli]") {
  const Scratch scratch;
  std::string file = "y,site,site_area,a\n";
  for (int i = 0; i < 45; ++i) {
    file += fmt::format("{},{},{},{}\n", i % 3 + std::sin(i * i), "bcd"[i % 3], 9 * std::cos(i * i),
                        5 * std::sin(i));
  }
  scratch.write("d.csv", file);
  const auto printed = [&](const std::string& command) {
    const Scratch::Run run = scratch.shell(command);
    INFO(command << ": " << run.err);
    REQUIRE(run.status == 0);
    return run.out;
  };
  const std::string fit = "hdsim fit d.csv --categorical site --format csv --method ";
  const std::string lasso = fit + "lasso --set lambda=9 ";
  const std::string forced = printed(lasso + "--set forced=site_c,site_d");
  CHECK(printed(lasso + "--set forced=site") == forced);
  CHECK(printed(lasso + "--set 'forced=[true,false,false]'") == forced);
  CHECK(printed(lasso + "--set penalty_weights.site=0") ==
        printed(lasso + "--set 'penalty_weights=[0,0,1,1]'"));
  CHECK_THAT(printed(lasso + "--set forced=site --most-variable 1"), says("site_d"));
  const auto p_value = [&](const std::string& hypothesis) {
    return number(csv_rows(printed(fit + "classical --set hypothesis=" + hypothesis)).back(),
                  "p_value");
  };
  CHECK(p_value("site=0,a=0") == Approx(p_value("site_c=0,site_d=0,a=0")));
  scratch.write("s.toml",
                "data = { file = 'd.csv', categorical = 'site' }\n"
                "method = [{ name = 'lasso', lambda = 9, forced = 'site' }]\n");
  CHECK(csv_rows(printed("hdsim run s.toml --out s >&2 && hdsim export s")).at(1).at("estimate") ==
        csv_rows(forced).at(1).at("estimate"));
  CHECK_THAT(printed("hdsim audit d.csv --categorical site --set forced=site --method classical "
                     "--replicates 2 --out audit >&2 && grep -r forced audit/audit.toml"),
             says("site_c") && says("site_d") && !says("site_area"));
}

TEST_CASE("generate gives exactly the data that a study's replicate saw", "[cli]") {
  const Scratch scratch;
  const Scratch::Run run = scratch.shell(R"(set -e
      hdsim show loco-table-a1 > s.toml
      hdsim run s.toml --replicates 3 --method classical --out out >&2
      hdsim export out | grep '^ar1-0.5,classical,3,x1,' | cut -d, -f6
      hdsim generate s.toml --cell 2 --replicate 3 | hdsim fit - --method classical --format csv | grep ^x1, | cut -d, -f2)");
  REQUIRE(run.status == 0);
  REQUIRE(run.out.size() > 20);
  CHECK(run.out.substr(0, run.out.size() / 2) == run.out.substr(run.out.size() / 2));
}

TEST_CASE("fit --out writes a report with figures, and a graph's edge list", "[cli]") {
  const Scratch scratch;
  const Scratch::Run run = scratch.shell(R"(set -e; cd=$SOURCE/tests/fixtures/reference
      hdsim fit $cd/gaussian.csv --method spares --set resamples=50 --out table
      hdsim fit $cd/graph.csv --method loco-graph --set keep=6 --out graph)");
  REQUIRE(run.status == 0);
  CHECK_THAT(run.err, !says("gnuplot"));
  CHECK_THAT(scratch.read("table/figures/intervals-1.svg"), says("x2"));
  CHECK(csv_rows(scratch.read("graph/edges.csv")).size() == 6);
}

TEST_CASE("Bad usage exits 2 and says why", "[cli]") {
  const auto [words, message] = GENERATE(table<std::string, std::string>(
      {{"", "Subcommands"},
       {"run", "required"},
       {"run none.toml", "cannot read none.toml"},
       {"show spares-tabel1", "nearest is 'spares-table1'"},
       {"reproduce spares-table4", "--data FILE"},
       {"reproduce spares-table1 --setting ar1", "identity, ar1-0.5, cs-0.5"},
       {"reproduce spares-table1 --shard 4/3", "I from 1 to N"},
       {"reproduce spares-table1 --replicates 0", "replicates = 0"},
       {"generate spares-table1 --cell 4", "cells 1 to 3"},
       {"report .", "holds no results.sqlite"},
       {"fit x.csv --method lass", "nearest is 'lasso'"}}));
  const Scratch scratch;
  const Scratch::Run run = scratch.shell("hdsim " + words);
  CHECK(run.status == 2);
  CHECK_THAT(run.err, says(message));
  CHECK_FALSE(std::filesystem::exists(scratch / "results"));
}

TEST_CASE("Every command's help has an example, and Bash completes its words", "[cli]") {
  const Scratch::Run run = Scratch().shell(R"sh(source $SOURCE/frontends/cli/hdsim.bash
      offer() { COMP_WORDS=(hdsim "$@"); COMP_CWORD=$#; _hdsim; echo "${COMPREPLY[*]}"; }
      for command in $(offer ''); do hdsim $command --help | grep -c "^  hdsim $command "; done | tr -d '\n'
      echo; offer reproduce spares-v; offer fit --method ssg; offer run --dry; offer fit --family po)sh");
  CHECK(run.out ==
        "11111111111111\nspares-vs-spare\nssglm ssglm-calibrated ssglm-once\n--dry-run\npoisson\n");
}

TEST_CASE("The public data sets load as they are, and give the published findings", "[cli][real]") {
  const std::filesystem::path folder = source_path("../shared/data");
  if (!std::filesystem::exists(folder)) {
    WARN("skipped: the public data sets are not beside this checkout");
    return;
  }
  const auto fit = [&](const std::string& name, const std::string& options) {
    Scratch::Run run = Scratch().shell(
        fmt::format("hdsim fit $SOURCE/../shared/data/{}.csv.gz --format csv {}", name, options));
    REQUIRE(run.status == 0);
    return run;
  };
  CHECK_THAT(fit("leukemia", "--method sis").err, says("n = 72, p = 7129"));
  CHECK_THAT(fit("prostate", "--method sis").err, says("n = 102, p = 12600"));
  CHECK_THAT(fit("lymphoma", "--method sis").err, says("n = 62, p = 4026"));
  CHECK_THAT(fit("sachs", "--method loco-graph").err, says("n = 7466, p = 11") && !says("flagged"));
  std::vector<CsvRow> genes = csv_rows(fit("riboflavin", "--method loco").out);
  std::erase_if(genes, [](const CsvRow& row) { return number(row, "statistic") == 0; });
  CHECK(genes.size() == 114);
  std::erase_if(genes, [](const CsvRow& row) { return number(row, "importance") < 0.027; });
  std::string leading;
  for (const CsvRow& row : genes) leading += row.at("term") + " ";
  CHECK(leading ==
        "ARGF_at LYSC_at SPOVAA_at XHLA_at XHLB_at YCKE_at YDDK_at YEBC_at YOAB_at YXLD_at ");
  for (const CsvRow& row :
       csv_rows(fit("colon", "--response tissue --method ssglm --scale --set resamples=40").out)) {
    REQUIRE((std::abs(number(row, "estimate")) < 10 || !row.at("flag").empty()));
  }
}

TEST_CASE("A group stands for its studies, and skips those that need data", "[cli]") {
  Index simulated_values = 0;
  for (const std::string& name : bundled_group("tables")) {
    for (const PublishedValue& value : published_values(name))
      simulated_values += std::isnan(value.replicates) ? 0 : 1;
  }
  CHECK(simulated_values == 1904);
  CHECK(bundled_group("power-curves").size() == 16);
  CHECK(bundled_group("all") == bundled_names());
  const Scratch folder;
  // With so many shards this one has no work, so only the planning is done.
  const Scratch::Run run =
      folder.shell("hdsim reproduce tables spares-table1 --replicates 1 --shard 997/1000 --quiet");
  CHECK(run.status == 0);
  CHECK(run.err.find("skipping spares-table4: it needs real data") != std::string::npos);
  CHECK(std::filesystem::exists(folder / "results/ssglm-table9/results.sqlite"));
  CHECK(folder.shell("hdsim reproduce tables spares-table4").status == 2);
}

}  // namespace hdsim
