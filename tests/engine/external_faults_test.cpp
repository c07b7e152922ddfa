// What a user's own command can do wrong, or have done to it.

#include <fmt/format.h>

#include "engine/entries/protocol.h"
#include "engine/plan/plan.h"
#include "scenarios/study/extends.h"
#include "support/system/command_files.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

// A study of method.sh, which runs `start` once and `reply` for each data set.
void write_shell_method(const Scratch& scratch, const std::string& start, const std::string& reply,
                        const std::string& options = "") {
  scratch.write("method.sh", fmt::format(R"({}
while read -r line; do
  for row in 1 2 3 4 5 6 7; do read -r line; done
  {}
done
)",
                                         start, reply));
  scratch.write("study.toml",
                "replicates = 2\n[data]\nn = 5\np = 2\n[[method]]\nname = 'external'\ncommand = "
                "'sh method.sh'\n" +
                    options);
}

Summary run_shell_method(const Scratch& scratch) {
  return run_toml(scratch.read("study.toml"), scratch / "out");
}

}  // namespace

TEST_CASE("A reply stops at its first end or error, and leftovers fail that fit",
          "[external][hard]") {
  const auto [reply, message] = GENERATE(table<std::string, std::string>(
      {{R"(printf 'term,estimate\nx1,1\nend\ndone\n')", "after 'end', with 'done'"},
       {R"(printf 'term,estimate\nx1,1\nend\nterm,estimate\nx1,2\nend\n')", "after 'end'"},
       {R"(printf 'term,estimate\nx1,1\nend\n'; sleep 0.1; echo late)", "with 'late'"},
       {R"(printf 'term,estimate\nx1,1\nerror no luck\n')", "reported: no luck"}}));
  const Scratch scratch;
  write_shell_method(scratch, "", reply);
  const SeriesSummary series = run_shell_method(scratch).cells[0].series[0];
  REQUIRE(series.failures.size() == 1);
  CHECK(series.failed == 2);
  CHECK_THAT(series.failures[0].message, says(message));
}

TEST_CASE("Columns may be called end or error, and blank lines may follow a reply", "[external]") {
  const Result result =
      parse_reply("\nterm,estimate\nerror rate,1\nend,2\nend\n\n", {"end", "error rate"});
  CHECK(value_of(result, "error rate", Field::estimate) == 1);
  CHECK(value_of(result, "end", Field::estimate) == 2);
}

TEST_CASE("Holm's adjustment counts the columns and edges that a reply omits", "[external]") {
  const std::vector<std::string> names{"a", "b", "c", "d"};
  const Result columns = parse_reply("term,p_value\na,0.01\nb,0.02\nend\n", names);
  CHECK(value_of(columns, "a", Field::p_adjusted) == Approx(0.04));
  CHECK(value_of(columns, "b", Field::p_adjusted) == Approx(0.06));
  const Result edges = parse_reply("term,p_value\nc:a,0.01\nend\n", names, {.graph = true});
  CHECK(value_of(edges, "a:c", Field::p_adjusted) == Approx(0.06));
  CHECK(value_of(parse_reply("term,selected\nend\n", names, {.graph = true}), "b:d",
                 Field::selected) == 0);
}

TEST_CASE("A command that cannot start ends the run, and nothing is stored", "[external][hard]") {
  const auto [command, message] =
      GENERATE(table<std::string, std::string>({{"no-such-interpreter method.sh", "not found"},
                                                {"./method.sh", "not executable"},
                                                {"sh absent.sh", "absent.sh"},
                                                {"python3 absent.py", "absent.py"},
                                                {"Rscript absent.R", "absent.R"}}));
  const Scratch scratch;
  write_shell_method(scratch, "", "");
  const Scratch::Run run = scratch.shell(
      fmt::format("hdsim run study.toml --allow-external --out out --set 'command={}'", command));
  CHECK(run.status == 2);
  CHECK_THAT(run.err, says("cannot start") && says(message));
  CHECK(csv_rows(scratch.shell("hdsim export out").out).empty());
}

TEST_CASE("A parameter may not shadow a setting of the protocol", "[external]") {
  const std::string key = GENERATE("n", "p", "family", "seed");
  const Scratch scratch;
  write_shell_method(scratch, "", "", "parameters = { " + key + " = 10 }");
  CHECK_THROWS_WITH(run_shell_method(scratch), says("every request has a setting"));
}

TEST_CASE("A command's scripts and settings are watched, but not its outputs or interpreter",
          "[external]") {
  const Scratch scratch;
  REQUIRE(scratch
              .shell("mkdir sub && touch a.R 'b c.py' sub/d.py mine python3.11 prior.csv run.log "
                     "notes.txt log-lasso")
              .status == 0);
  const auto [command, expected] = GENERATE(table<std::string, std::vector<std::string>>(
      {{"Rscript a.R prior.csv 2>>notes.txt # mine", {"a.R", "prior.csv"}},
       {"./python3.11 'b c.py' run.log --output notes.txt", {"b c.py"}},
       {"cd sub && /usr/bin/env python3 d.py", {"sub/d.py"}},
       {"./mine --prior=prior.csv | tee notes.txt", {"mine", "prior.csv"}},
       {"R -s -e 'source(\"a.R\"); serve(k = 1)'", {"a.R"}},
       {"./log-lasso -m prior.csv", {"log-lasso", "prior.csv"}},
       {"python3 -m sub.d", {"sub/d.py"}}}));
  std::vector<std::filesystem::path> paths;
  for (const std::string& name : expected) paths.push_back(scratch / name);
  CHECK(files_of_command(command, scratch / "").inputs == paths);
}

TEST_CASE("Start-up is no part of the fit's time", "[external]") {
  const Scratch scratch;
  write_shell_method(scratch, "sleep 0.3", R"(printf 'term,estimate\nend\n')");
  const Plan plan =
      make_plan(load_study((scratch / "study.toml").string()), External::allowed, registry());
  RunContext context;
  plan.cells[0].methods[0].run(plan.scenarios[0].generate(1).data, context);
  CHECK(context.overhead_seconds >= 0.3);
}

TEST_CASE("A suspension is no timeout", "[external][hard]") {
  const Scratch scratch;
  // The method itself suspends hdsim, for longer than the timeout, in its first fit.
  write_shell_method(scratch, "", R"sh(
  [ -e paused ] || { : > paused; kill -STOP $(cat id); sleep 3; kill -CONT $(cat id); sleep 0.2; }
  printf 'term,estimate\nend\n')sh",
                     "timeout = 2.5");
  REQUIRE(scratch
              .shell("sh -c 'echo $$ > id; exec hdsim run study.toml --allow-external --out out "
                     "--threads 1'")
              .status == 0);
  CHECK(number(csv_rows(scratch.read("out/timing.csv")).at(0), "failed") == 0);
}

TEST_CASE("A signal leaves no command running", "[external][hard]") {
  const std::string signal = GENERATE("INT", "HUP");
  const std::string work = GENERATE("run study.toml --out out",
                                    "fit data.csv --method external --set 'command=sh method.sh'");
  const Scratch scratch;
  write_shell_method(scratch, "echo $$ > child; kill -" + signal + " $(cat id); exec sleep 30 2>&-",
                     "");
  scratch.write("data.csv", "y,a\n1.5,2\n2.5,1\n0.1,7\n4.2,3\n3.3,5\n");
  const Scratch::Run run = scratch.shell(fmt::format(
      R"(env --default-signal sh -c "echo \$\$ > id; exec hdsim {} --allow-external --threads 1"; echo $?
for try in $(seq 50); do grep -qs ') [RS]' /proc/$(cat child)/stat || exit 0; sleep 0.1; done; exit 1)",
      work));
  CHECK(run.out == "130\n");
  CHECK(run.status == 0);
}

}  // namespace hdsim
