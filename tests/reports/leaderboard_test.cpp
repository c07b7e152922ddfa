#include "reports/leaderboard/leaderboard.h"

#include <cmath>

#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

struct BoardRow {
  std::string label;
  double error;
  double power;
  double length = 1;
  double seconds = 1;
  Index failed = 0;
};

// The standings in the family-wise error rate, over 100 replicates.
std::string standings(const std::vector<BoardRow>& rows) {
  Summary summary{.outline = {.settings = {.levels = {0.05}}, .cells = {{}}}, .cells = {{}}};
  for (const BoardRow& row : rows) {
    summary.outline.cells[0].series.push_back(
        {.label = row.label, .definition = parse_toml("method = {}", "")});
    summary.cells[0].series.push_back(
        {.label = row.label,
         .finished = 100,
         .failed = row.failed,
         .seconds = {row.seconds},
         .measures = {{"all", "fwer", row.error, std::sqrt(row.error * (1 - row.error) / 100), 100},
                      {"signals", "fwer_selection", row.power, 0.02, 100},
                      {"all", "interval_length", row.length}}});
    summary.cells[0].series.back().measures[0].nominal = 0.05;
  }
  std::string out;
  const std::vector<Contest> contests = leaderboard(summary);
  for (const Entrant& entrant : contests.at(0).entrants)
    out += entrant.series->label + ":" +
           (entrant.rank > 0 ? std::to_string(entrant.rank) : standing_name(entrant.standing)) +
           " ";
  return out;
}

}  // namespace

TEST_CASE("Validity comes before power, power before length, and length before time",
          "[leaderboard]") {
  CHECK(standings({{"bold", 0.2, 0.9}, {"weak", 0, 0.3, 0.1}, {"sound", 0.08, 0.6}}) ==
        "sound:1 weak:2 bold:broke ");
  CHECK(standings({{"a", 0, 0.62, 2}, {"b", 0, 0.6, 1, 9}, {"c", 0, 0.6, 1, 3}}) == "c:1 b:2 a:3 ");
  CHECK(standings({{"fragile", 0, 0.9, 1, 1, 10}, {"b", 0, 0.1}}) == "b:1 fragile:failed ");
}

TEST_CASE("A user's method joins the benchmark, and only it is run", "[leaderboard]") {
  const Scratch scratch;
  scratch.write("mine.toml", R"(
    extends = "benchmark"
    [[method]]
    name = "external"
    label = "mine"
    command = "sh pick.sh"
    families = "gaussian"
    fdr = 0.2)");
  scratch.write("pick.sh", R"(while read -r keys && read -r values; do
    for row in $(seq 0 "${values%%,*}"); do read -r row; done
    printf 'term,selected\nx1,1\nend\n'
  done)");
  const std::string part =
      " --replicates 2 --setting no-signal --setting logistic-3 --method knockoff --method spare "
      "--method lasso";
  REQUIRE(scratch.shell("hdsim reproduce benchmark --out board" + part).status == 0);
  const Scratch::Run joined =
      scratch.shell("hdsim run mine.toml --allow-external --out board --method mine" + part);
  REQUIRE(joined.status == 0);
  CHECK_THAT(joined.err, says("reused 10 of 12 fits"));
  std::map<std::string, std::string> promises;
  for (const CsvRow& row : csv_rows(scratch.read("board/leaderboard.csv"))) {
    if (row.at("setting") == "no-signal")
      promises[row.at("method")] += row.at("promise") + " " + row.at("level") + ";";
  }
  CHECK(promises == std::map<std::string, std::string>{{"knockoff", "fdr 0.1;"},
                                                       {"mine", "fdr 0.2;"},
                                                       {"spare", "size 0.05;fwer 0.05;fdr 0.1;"}});
  CHECK_THAT(scratch.read("board/tables/unranked.tex"), says("Lasso"));
  CHECK_THAT(scratch
                 .shell("hdsim run mine.toml --allow-external --out quick --setting quick --method "
                        "lasso --replicates 1")
                 .err,
             says("reused 0 of 4 fits"));
  scratch.write("other.toml", "extends = 'spares-table1'");
  CHECK_THAT(scratch.shell("hdsim run other.toml --out board").err,
             says("holds a different study") && !says("--refit"));
}

}  // namespace hdsim
