#include <atomic>

#include <fmt/format.h>

#include "engine/entries/protocol.h"
#include "engine/run/runner.h"
#include "methods/core/errors.h"
#include "support/system/machine.h"
#include "support/values/text.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

std::string external_study(const std::string& command, double timeout = 60) {
  return fmt::format(
      "replicates = 4\n[data]\nn = 30\np = 3\ncoefficients = {{ x1 = 1 }}\n[[method]]\nname = "
      "'external'\ncommand = {}\ntimeout = {}\n",
      Value::of(command).inline_toml(), timeout);
}

}  // namespace

TEST_CASE("The example methods in R and Python match the same regression done here", "[external]") {
  const std::string command = GENERATE("Rscript docs/examples/external/marginal.R",
                                       "python3 docs/examples/external/marginal.py");
  const Scratch scratch;
  const Summary summary =
      run_toml(external_study("cd " + shell_word(source_path("").string()) + " && " + command) +
                   "[[method]]\nname = 'oracle'\nsupport = []",
               scratch / "out");
  const std::vector<SeriesSummary>& series = summary.cells[0].series;
  REQUIRE(series[0].failed == 0);
  for (const char* measure : {"bias", "mean_se"})
    CHECK(series[0].find("x1", measure)->value ==
          near(series[1].find("x1", measure)->value, 1e-10));
}

TEST_CASE("One process serves all of a worker's data sets, and a crash costs only its own",
          "[external]") {
  const Scratch scratch;
  scratch.write("method.sh", R"(echo start >> starts
for turn in 1 2; do
  for line in $(seq 33); do read -r line || exit; done
  printf 'term,estimate\nx1,1\nend\n'
done
read -r line; kill -9 $$)");
  set_threads(1);
  const SeriesSummary series =
      run_toml(external_study("exec sh method.sh"), scratch / "out").cells[0].series[0];
  set_threads(granted_threads());
  CHECK(scratch.read("starts") == "start\nstart\n");
  REQUIRE(series.failed == 1);
  CHECK(series.failures[0].first_replicate == 3);
  CHECK_THAT(series.failures[0].message, says("signal 9"));
  CHECK(series.find("x1", "bias")->replicates == 3);
}

TEST_CASE("A crash, hang or malformed reply is a counted failure", "[external][hard]") {
  const auto [command, message] = GENERATE(table<std::string, std::string>(
      {{"exit 3", "exited with status 3"},
       {"sleep 60", "within 0.3 seconds"},
       {"echo hello; cat >/dev/null", "malformed"},
       {"echo 'error no luck'; cat >/dev/null", "reported: no luck"}}));
  const Scratch scratch;
  const SeriesSummary series =
      run_toml(external_study(command, 0.3), scratch / "out").cells[0].series[0];
  REQUIRE(series.failed == 4);
  CHECK_THAT(series.failures[0].message, says(message));
}

TEST_CASE("A method that is ended just before the run is interrupted has not failed",
          "[external][hard]") {
  const std::string command = GENERATE("kill -TERM $$", "kill -KILL $$", "exit 1");
  const Scratch scratch;
  Plan plan = make_plan({.document = parse_toml(external_study(command), "study.toml")},
                        External::allowed, registry());
  Store store = Store::open_to_write(scratch / "out");
  RunHooks hooks;
  hooks.execution.progress = [&](const Progress& progress) {
    if (progress.done > 0) hooks.execution.token.cancel();
  };
  CHECK_THROWS_AS(run_study(plan, {}, store, hooks), Cancelled);
  CHECK(pending_work(plan, {}, &store).size() == 4);
}

TEST_CASE("Replies are checked cell by cell", "[external]") {
  const std::vector<std::string> names{"a", "b"};
  const Result result =
      parse_reply("\"term\",\"p_value\",\"selected\"\r\nb,NA,TRUE\r\nb:a,0.5,0\r\nend\r\n", names);
  CHECK(value_of(result, "b", Field::selected) == 1);
  CHECK(value_of(result, "a:b", Field::p_value) == 0.5);
  CHECK(value_of(parse_reply("term,selected\nb,1\nend\n", names), "a", Field::selected) == 0);
  for (const char* body :
       {"term,lower,upper\na,2,0", "term,p_value\na,2", "term,se\na,-1", "term,truth\na,1",
        "term,se\nc,1", "term,se\na,1\na,1", "term,se\na", "term", "term,estimate\na,Inf"}) {
    CHECK_THROWS_AS(parse_reply(std::string(body) + "\nend\n", names), FitError);
  }
}

}  // namespace hdsim
