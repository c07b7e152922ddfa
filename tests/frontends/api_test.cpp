#include "frontends/api/api.h"

#include <thread>

#include "engine/measures/measure_entry.h"
#include "scenarios/files/data_file.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

struct ConstantOptions {
  double value = 0.25;
};

// Its statistic favours the first columns, and its importance the last.
MethodEntry constant_method(const std::string& name, Field ranks_by) {
  return define_method<ConstantOptions>(
      {.name = name, .families = {Family::gaussian}, .traits = {.ranks_by = {ranks_by}}},
      [](OptionBinder& binder, ConstantOptions& options) {
        binder.number("value", options.value, Range::closed(0, 1), {"every estimate"});
      },
      [](const Dataset& data, const ConstantOptions& options, Seed) {
        Result result;
        for (Index j = 0; j < data.x.cols(); ++j) {
          result.set(result.add(column_term(data, j)), Field::estimate, options.value);
          result.set(j, Field::statistic, static_cast<double>(data.x.cols() - j));
          result.set(j, Field::importance, static_cast<double>(j));
        }
        return result;
      });
}

}  // namespace

TEST_CASE("One declaration gives an option's default, help, reading and validation", "[api]") {
  Session session;
  session.registry.add(constant_method("constant", Field::statistic));
  CHECK_THAT(method_help(session.registry.method("constant")),
             says("0.25") && says("every estimate") && says("forced"));
  const Dataset data = simulated(Family::gaussian, 20, 3);
  const auto fitted = [&](const std::string& options) {
    return fit(session, {"constant", parse_toml(options, "options")}, data);
  };
  CHECK(fitted("").result.get(0, Field::estimate) == 0.25);
  CHECK(fitted("value = 1").result.get(0, Field::estimate) == 1);
  CHECK_THROWS_WITH(fitted("value = 2"), says("at most 1"));
  CHECK_THROWS_WITH(fitted("valeu = 1"), says("nearest valid key is 'value'"));
  CHECK_THROWS_WITH(session.registry.add(constant_method("lasso", Field::statistic)),
                    says("already"));
}

TEST_CASE("A dry run obeys the session's threads and its cancel token", "[api]") {
  Session session;
  session.execution.threads = 7;
  const Value study = parse_toml("data = { n = 20, p = 3 }\nmethod = [{ name = 'sis' }]", "study");
  const RunRequest request{.study = {.document = study}, .dry_run = true};
  CHECK_THAT(run(session, request).text, says("on 7 threads"));
  session.execution.token.cancel();
  CHECK_THROWS_AS(run(session, request), Cancelled);
  CHECK_THROWS_AS(generate(session, request.study, 1, 1), Cancelled);
}

TEST_CASE("A store keeps how a method ranks, so a build without the method can score it", "[api]") {
  const Scratch scratch;
  Session session;
  session.registry.add(constant_method("early", Field::statistic));
  session.registry.add(constant_method("late", Field::importance));
  const Value study = parse_toml(
      "replicates = 2\ndata = { n = 20, p = 30, coefficients.x1 = 1 }\nmethod = [{ name = 'early' "
      "}, { name = 'late' }]",
      "study");
  run(session, {.study = {.document = study}, .out = (scratch / "out").string()});
  std::map<std::string, double> areas;
  for (const SummaryRow& row : summarise(Session(), scratch / "out").rows) {
    if (row.measure == "auc") areas[row.method] = row.value;
  }
  CHECK(areas == std::map<std::string, double>{{"early", 1}, {"late", 0}});
}

TEST_CASE("Each front end spells the arguments in a message its own way", "[api]") {
  const RunRequest request{.study = {.source = "spares-table1"}, .refit = {"nobody"}};
  CHECK_THROWS_WITH(run(Session(), request), says("`refit` nobody"));
  CHECK_THROWS_WITH(
      run(Session{.spelling = [](const std::string& name) { return name + " ="; }}, request),
      says("refit = nobody"));
  CHECK(respelled("a ‹Gene 1› ‹", {}) == "a ‹Gene 1› ‹");
}

TEST_CASE("Every method stops when it is cancelled", "[api]") {
  const Dataset data = simulated(Family::gaussian, 40, 6);
  for (const MethodEntry& entry : registry().methods()) {
    // These two take one pass over the data, and the command has a test of its own.
    if (entry.name == "sis" || entry.name == "grass" || entry.traits.runs_command) continue;
    CAPTURE(entry.name);
    const Execution execution;
    bool finished = false;
    const auto work = [&] {
      execution.token.cancel();
      fit_method(entry.graphs ? dataset_of(data.x, {}) : data, entry.name,
                 entry.name == "oracle" ? "support = 1" : "");
      finished = true;
    };
    CHECK_THROWS_AS(execute(execution, work), Cancelled);
    CHECK_FALSE(finished);
  }
}

TEST_CASE("A long fit reports its progress on the caller's thread, and can be cancelled from there",
          "[api]") {
  Session session;
  Progress seen;
  bool on_own_thread = true;
  session.execution.progress = [&, caller = std::this_thread::get_id()](const Progress& progress) {
    on_own_thread = on_own_thread && std::this_thread::get_id() == caller;
    seen = progress;
    if (progress.stage == "resamples" && progress.done > 0) session.execution.token.cancel();
  };
  CHECK_THROWS_AS(fit(session, {"spares", parse_toml("resamples = 10_000_000", "options")},
                      simulated(Family::gaussian, 60, 30)),
                  Cancelled);
  CHECK(on_own_thread);
  CHECK((seen.ended && seen.total == 10'000'000 && seen.done > 0 && seen.done < seen.total));
}

TEST_CASE("Data that name their forced columns are not copied, and give the same fit", "[api]") {
  Session session;
  const double* seen = nullptr;
  session.registry.add(define_method<ConstantOptions>(
      {.name = "spy", .families = {Family::gaussian}}, [](OptionBinder&, ConstantOptions&) {},
      [&](const Dataset& data, const ConstantOptions&, Seed) {
        seen = data.x.data();
        return Result();
      }));
  Dataset data = simulated(Family::gaussian, 20, 3);
  data.forced = {1};
  fit(session, {"spy", parse_toml("forced = 2", "options")}, data);
  CHECK(seen == data.x.data());

  const Scratch scratch;
  scratch.write("data.csv", "y,a,b\n1,2,5\n4,3,1\n2,1,4\n8,7,3\n5,6,6\n9,8,2\n");
  const std::string path = (scratch / "data.csv").string();
  const FitRequest request{"lasso", parse_toml("forced = 'b'\nlambda = 100", "options")};
  const Fit from_file = fit_file(session, request, path);
  // The penalty keeps a out, so b has its least-squares slope.
  CHECK(std::abs(from_file.result.get(2, Field::estimate) + 12.5 / 17.5) < 1e-4);
  CHECK(from_file.csv() == fit(session, request, read_data_file(path, {}).data).csv());
}

TEST_CASE("Every measure has its traits", "[api]") {
  const StudySettings settings{.levels = {0.05}};
  std::vector<std::string> names = measure_names(settings);
  names.resize(names.size() - kFieldCount);
  for (const std::string& name : names) {
    CAPTURE(name);
    CHECK_FALSE(measure_named(name)->label.empty());
  }
  CHECK(measure_named("rejection@0.01").level == 0.01);
}

}  // namespace hdsim
