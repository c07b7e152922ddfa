// What a user's code gets from a run, and what a run notices of it. The R package's tests put one
// table of replies through both transports.

#include <atomic>
#include <chrono>
#include <thread>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/entries/own_result.h"
#include "engine/run/runner.h"
#include "methods/core/errors.h"
#include "methods/core/wald.h"
#include "scenarios/own_code/repeat_watch.h"
#include "support/base/parallel.h"
#include "support/system/process.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

// Its first column is called as the file "name" says, and its last response is in the file "y".
constexpr std::string_view kOwnGenerator = R"sh(
while read -r keys && IFS=, read -r n p family seed; do
  printf 'y,%s,x2\n1,2,0\n2,1,5\n4,5,1\n3,0,2\n%s,0.%s,3\nterm,truth\nx2,1\nend\n' \
    "$(cat name)" "$(cat y)" "$seed"
done)sh";

struct OwnGeneratorFolder : Scratch {
  OwnGeneratorFolder() {
    write("g.sh", kOwnGenerator);
    write("name", "x1");
    write("y", "7");
    write("s.toml",
          "replicates = 2\nmethod = [{ name = 'classical' }]\n"
          "data = { n = 5, p = 2, command = 'sh g.sh' }\ngroups = { first = [1] }");
  }

  [[nodiscard]] Run run(const std::string& flags = "") const {
    return shell("hdsim run s.toml --allow-external --out out " + flags);
  }
};

Sample sample_of(const Vector& x, const Vector& y) {
  return {.data = {.x = x, .y = y}, .truth = {.coefficients = Vector::Ones(1)}};
}

}  // namespace

TEST_CASE("Values go by their own names, and by position only if nothing has a name",
          "[external]") {
  const std::vector<std::string> names{"a", "time", "b:c"};
  const Result named = own_result(
      {.fields = {{"estimate", {3, 1}, {"b:c", "a"}}, {"se", {10, 30}, {"x[, k]a", "x[, k]b:c"}}}},
      names, {});
  CHECK(value_of(named, "a", Field::estimate) == 1);
  CHECK(value_of(named, "b:c", Field::se) == 30);
  const Result placed = own_result({.fields = {{"p_value", {0.5, 0.01}}}}, names, {.offset = {1}});
  CHECK(placed.size() == 2);
  CHECK(value_of(placed, "b:c", Field::p_adjusted) == Approx(0.02));
  CHECK_THROWS_WITH(own_result({.fields = {{"se", {1, 2}}}}, names, {}), says("3 columns"));
  const Result edge = own_result({.fields = {{"se", {1}, {"b:c:a"}}}}, names, {.graph = true});
  CHECK(value_of(edge, "a:b:c", Field::se) == 1);
}

TEST_CASE("A data set's own offset and forced columns reach a command", "[external]") {
  const Scratch scratch;
  scratch.write("m.sh", R"(head -n 9 > request; printf 'term,selected\nx1,1\nx2,1\nend\n')");
  Dataset data = simulated(Family::gaussian, 6, 2);
  data.offset = Vector::Constant(6, 0.25);
  data.forced = {1};
  RunContext context;
  const Result result =
      registry()
          .configure(parse_toml("name = 'external'\ncommand = 'sh m.sh'\nconfidence = 0.9", "test"),
                     {.shape = {.n = 6, .names = data.names},
                      .folder = scratch / "",
                      .processes = std::make_shared<ProcessPool>()})
          .run(data, context);
  CHECK_THAT(scratch.read("request"), says("seed,confidence,offset,forced\n") &&
                                          says(",0.9,(offset),x2\ny,x1,x2,(offset)\n") &&
                                          says(",0.25\n"));
  CHECK(result.size() == 2);
  CHECK(flags_of(result, "x2").has(Flag::forced));
}

TEST_CASE("Repeats are told from chance", "[external]") {
  RepeatWatch watch;
  const auto warnings = [&](std::uint64_t seed, const Vector& x, const Vector& y) {
    Sample sample = sample_of(x, y);
    watch.check(Seed(seed), "", sample);
    return fmt::format("{}", fmt::join(sample.warnings, ""));
  };
  const Vector x = Vector::LinSpaced(4, 0, 3);
  const Vector noise = x.array().sin();
  SECTION("one seed may give its data twice, but two may not") {
    CHECK(warnings(1, x, x + noise).empty());
    CHECK(warnings(1, x, x + noise).empty());
    CHECK_THROWS_WITH(warnings(2, x, x + noise), says("the same data set"));
  }
  SECTION("counts may repeat a few times") {
    warnings(1, x, x);
    for (const int seed : {2, 3, 4}) CHECK_THAT(warnings(seed, x, x), says("repeats the data"));
    CHECK_THROWS_AS(warnings(5, x, x), InputError);
  }
  SECTION("new predictors may come with old noise") {
    warnings(1, x, x + noise);
    CHECK(warnings(2, 2 * x, 2 * x - noise).empty());
    CHECK_THAT(warnings(3, 3 * x, 3 * x + noise), says("repeats the noise"));
  }
}

TEST_CASE("A change that no watched file shows is found by fitting again", "[external][store]") {
  const OwnGeneratorFolder folder;
  REQUIRE(folder.run().status == 0);
  folder.write("y", "8");
  const std::string before = folder.read("out/results.sqlite");
  const Scratch::Run refused = folder.run("--replicates 3");
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, says("replicate 1: the estimate of") && says("--refit classical"));
  CHECK((folder.read("out/results.sqlite") == before));
  Store::open_to_write(folder / "out").set_fact("machine", "another");
  CHECK_THAT(folder.run().err, says("warning:") && says("another processor"));
  CHECK_THAT(folder.run("--refit classical").err,
             says("reused 0 of 2") && !says("another processor"));
}

TEST_CASE("A command that ignores its seed still resumes, with a warning", "[external][store]") {
  const Scratch scratch;
  scratch.write("m.sh", R"sh(while read -r line; do
  for line in $(seq 7); do read -r line; done
  echo >> calls; printf 'term,estimate\nx1,%s\nend\n' "$(wc -l < calls)"
done)sh");
  scratch.write("s.toml",
                "data = { n = 5, p = 2 }\nmethod = [{ name = 'external', command = 'sh m.sh' }]");
  const Scratch::Run run =
      scratch.shell("for r in 2 3; do hdsim run s.toml --allow-external --replicates $r; done");
  CHECK(run.status == 0);
  CHECK_THAT(run.err, says("other results each time") && says("reused 2 of 3"));
}

TEST_CASE("A folder whose results number the generator's columns goes on doing so",
          "[external][store]") {
  const OwnGeneratorFolder folder;
  REQUIRE(folder.run().status == 0);
  folder.write("name", "age");
  CHECK_THAT(folder.run("--replicates 3").err,
             says("reused 2 of 3") && says("call the generator's"));
  CHECK_THAT(folder.shell("hdsim export out").out, !says("age"));
  CHECK(Store::open_to_read(folder / "out").outline().cells[0].groups.at("first")[0] == "x1");
  REQUIRE(folder.run("--refit classical").status == 0);
  CHECK_THAT(folder.shell("hdsim export out").out, says("age") && !says("x1"));
}

TEST_CASE("A few data sets run at once, and share the spare threads", "[run]") {
  std::atomic<int> arrived = 0;
  std::atomic<int> met = 0;
  std::atomic<int> threads = 0;
  struct None {};
  Registry own = registry();
  own.add(define_method<None>(
      {.name = "meeting", .families = every_family()}, [](OptionBinder&, None&) {},
      [&](const Dataset& data, const None&, Seed) {
        threads += worker_count();
        ++arrived;
        for (int wait = 0; arrived < 3 && wait < 2000; ++wait)
          std::this_thread::sleep_for(std::chrono::milliseconds(5));
        met += arrived == 3 ? 1 : 0;
        Result result;
        result.set(result.add(column_term(data, 0)), Field::estimate, 0);
        return result;
      }));
  const Scratch scratch;
  Plan plan = make_plan(
      {.document = parse_toml(
           "replicates = 3\ndata = { n = 5, p = 2 }\nmethod = [{ name = 'meeting' }]", "s")},
      External::refused, own);
  Store store = Store::open_to_write(scratch / "out");
  run_study(plan, {}, store, {.execution = {.threads = 4}});
  CHECK(met == 3);
  CHECK(threads == 4);
}

}  // namespace hdsim
