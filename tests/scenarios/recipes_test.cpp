#include <fmt/format.h>

#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {

TEST_CASE("Each recipe is as the manual shows it, and makes its figure", "[recipes]") {
  const Scratch scratch;
  REQUIRE(scratch.shell("hdsim generate spares-table1 --set data.p=500 > genes.csv").status == 0);
  const std::string page = file_text(source_path("docs/recipes.md"));
  int count = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(source_path("docs/examples/recipes"))) {
    if (entry.path().extension() != ".toml") continue;
    const std::string name = entry.path().stem().string();
    const Scratch::Run run = scratch.shell(fmt::format(
        "hdsim run $SOURCE/docs/examples/recipes/{}.toml --replicates 2 --allow-external {}", name,
        name == "real-genes" ? "--data genes.csv" : ""));
    INFO(name << run.err);
    CHECK(run.status == 0);
    CHECK_THAT(page, says(file_text(entry.path())));
    CHECK_THAT(scratch.read("results/" + name + "/figures/sweep-1.svg"), says("<svg"));
    ++count;
  }
  CHECK(count == 8);
}

TEST_CASE("A generator in R or Python gives its truth, and the same for any threads", "[recipes]") {
  const Scratch scratch;
  const std::string command = GENERATE("Rscript clustered.R", "python3 clustered.py");
  const std::string run = fmt::format(
      "hdsim run $SOURCE/docs/examples/recipes/own-generator.toml --set 'data.command={}' "
      "--set data.parameters.shared=0 --replicates 30",
      command);
  CHECK_THAT(scratch.shell(run).err, says("--allow-external"));
  REQUIRE(scratch
              .shell(fmt::format("{0} --allow-external --out one --threads 1 && "
                                 "{0} --allow-external --out two --threads 2",
                                 run))
              .status == 0);
  CHECK(scratch.read("one/summary.csv") == scratch.read("two/summary.csv"));
  const std::vector<CsvRow> rows = csv_rows(scratch.read("one/summary.csv"));
  const auto bias = std::ranges::find_if(rows, [](const CsvRow& row) {
    return row.at("term") == "signals" && row.at("measure") == "bias";
  });
  REQUIRE(bias != rows.end());
  CHECK(number(*bias, "value") == near(0, 0.07));
}

TEST_CASE("A generator that fails stops the run with the cause", "[recipes]") {
  const std::string rows = "y,x1\n1,2\n2,1\n4,5\n";
  const auto [reply, cause] = GENERATE_COPY(table<std::string, std::string>(
      {{"", "status 3"},
       {"error no luck\n", "it reported: no luck"},
       {"Loading...\n", "standard error"},
       {"y,x1,x2\nterm,truth\nend\n", "but p = 1"},
       {rows + "end\n", "term,truth"},
       {rows + "5,5\nterm,truth\nend\n", "4 rows of data, but n = 3"},
       {"y,x1\n1,2\n2,Inf\n4,5\nterm,truth\nend\n", "row 2 of x1: 'Inf' is not a finite number"},
       {"y,x1\n1,2\n2.5,1\n4,5\nterm,truth\nend\n", "a poisson response must be"},
       {rows + "term,truth\nx2,1\nend\n", "'x2' is not a column"},
       {rows + "term,truth\nx1,big\nend\n", "the truth 'big'"}}));
  const Scratch scratch;
  scratch.write("reply", reply);
  scratch.write("s.toml",
                "method = [{ name = 'classical' }]\n[data]\nn = 3\np = 1\nfamily = 'poisson'\n"
                "command = 'read a; read b; cat reply; exit 3'");
  const Scratch::Run run = scratch.shell("hdsim run s.toml --allow-external");
  CHECK(run.status == 2);
  CHECK_THAT(run.err, says("gave no data") && says(cause));
}

}  // namespace hdsim
