#include "engine/plan/plan.h"

#include <set>

#include "engine/plan/schedule.h"
#include "engine/registry/registry.h"
#include "scenarios/generators/scenario.h"
#include "scenarios/study/bundled.h"
#include "scenarios/study/extends.h"
#include "support/base/ordering.h"
#include "support/system/limits.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

constexpr std::string_view kSweep = R"(
replicates = 10.0
[data]
n = 40
p = 10
covariance = { kind = "ar1", rho = 0.5 }
[[setting]]
name = "plain"
[[setting]]
name = "wide"
data.p = 20
data.covariance = { kind = "identity" }
[sweep]
"data.n" = [30, 50]
spares.resamples = [20, 40]
[[method]]
name = "spares"
[[method]]
name = "lasso"
)";

Plan plan_of(std::string_view study, const std::vector<std::string>& assignments = {}) {
  StudyFile file{.document = parse_toml(study, "study.toml")};
  for (const std::string& assignment : assignments) {
    const auto [key, value] = parse_assignment(assignment);
    override_key(file.document, key, value, options_of(registry()));
  }
  return make_plan(file, External::refused, registry());
}

}  // namespace

TEST_CASE("Settings and sweeps multiply, and equal work is shared", "[plan]") {
  const Plan plan = plan_of(kSweep);
  const std::vector<CellOutline>& cells = plan.outline.cells;
  REQUIRE(cells.size() == 8);
  CHECK(plan.outline.describe(cells[5]) == "wide, data.n = 30, spares.resamples = 40");
  CHECK(plan.scenarios.size() == 4);
  CHECK(cells[0].series[0].key != cells[1].series[0].key);
  CHECK(cells[0].series[1].key == cells[1].series[1].key);
  const std::vector<WorkItem> work = pending_work(plan, {}, nullptr);
  CHECK(work.size() == 40);
  CHECK(work[0].series.size() == 3);
}

TEST_CASE("--set wins over settings and sweeps, and the resolved study means the same", "[plan]") {
  const Plan plan = plan_of(kSweep, {"data.p=7", "data.n=25", "lambda=min", "seed=9"});
  REQUIRE(plan.cells.size() == 4);
  for (const Scenario& scenario : plan.scenarios)
    CHECK(scenario.rows() * scenario.columns() == 175);
  for (const Series& series : plan.outline.cells[3].series)
    CHECK(series.definition.find("method")->find("lambda")->text == "min");
  const Plan again = plan_of(plan.outline.document.document());
  for (std::size_t c = 0; c < 4; ++c)
    CHECK(again.outline.cells[c].series[0].key == plan.outline.cells[c].series[0].key);
}

TEST_CASE("--set is refused where the sweep would undo it", "[plan]") {
  CHECK_THROWS_WITH(plan_of(kSweep, {"resamples=99"}), says("the sweep also sets"));
}

TEST_CASE("A bad study is refused before any work, with its line", "[plan][hard]") {
  const std::string start = "[data]\nn = 30\np = 40\n[[method]]\n";
  const auto [rest, message] = GENERATE(table<std::string, std::string>(
      {{"name = 'spares'\nresample = 10",
        "line 6: unknown key 'method.resample'; the nearest valid key is 'resamples'"},
       {"name = 'spears'", "line 5: method.name = \"spears\": it must be one of"},
       {"name = 'spares'\nresamples = 1e9", "from 2 to 10000000"},
       {"name = 'spares'\nhypothesis = 'x41=0'", "there is no column 'x41'"},
       {"name = 'classical'", "n = 30 and p = 40"},
       {"name = 'glasso'", "gaussian-graphical"},
       {"name = 'external'\ncommand = 'true'", "‹allow_external›"},
       {"name = 'lasso'\n[[method]]\nname = 'lasso'", "two methods have the label"},
       {"name = 'spares'\n[sweep]\n'data.family' = ['gaussian', 'poisson']",
        "needs a Gaussian response"},
       {"name = 'lasso'\n[sweep]\n'data.n' = [30, 0]", "line 7: data.n = 0"},
       {"name = 'lasso'\n[sweep]\n'dat.n' = [30]", "line 7: unknown key 'dat.n'"},
       {"name = 'lasso'\n[sweep]\n'data.n' = 30", "needs a list"},
       {"name = 'lasso'\n[report]\nmeasures = ['covrage']", "nearest is 'coverage'"},
       {"name = 'lasso'\n[swep]", "the nearest valid key is 'sweep'"},
       {"name = 'lasso", "line 5"}}));
  CHECK_THROWS_WITH(plan_of(start + rest), says(message));
}

TEST_CASE("A sweep past the limit is refused with its size", "[plan][hard]") {
  std::string study = "[data]\nn = 30\np = 40\n[[method]]\nname = 'lasso'\n[sweep]\n";
  for (const char column : std::string("123456"))
    study += std::string("'data.coefficients.x") + column + "' = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]\n";
  CHECK_THROWS_WITH(plan_of(study), says("1000000 cells"));
  CHECK_THROWS_WITH(require_memory(1e15, "this"), says("1000000.0 GB"));
}

TEST_CASE("Shards cover the work once, with an even share of every cell", "[plan]") {
  const Plan plan = plan_of(kSweep);
  std::set<std::pair<Index, Index>> seen;
  for (Index shard = 1; shard <= 3; ++shard) {
    Indices counts(4);
    for (const WorkItem& item : pending_work(plan, {.shard = {shard, 3}}, nullptr)) {
      const Index scenario = plan.cells[item.series[0].cell].scenario;
      CHECK(seen.emplace(scenario, item.replicate).second);
      ++counts[scenario];
    }
    for (const Index count : counts) CHECK((count == 3 || count == 4));
  }
  CHECK(seen.size() == 40);
}

TEST_CASE("Every bundled simulation is valid, and has each of its published series", "[plan]") {
  std::size_t published = 0;
  for (const std::string& name : bundled_names()) {
    CAPTURE(name);
    const StudyFile file = load_study(name);
    const std::vector<PublishedValue> values =
        published_values(read_study_settings(file.document).published);
    published += values.size();
    if (needs_data(name)) continue;
    const Plan plan = make_plan(file, External::refused, registry());
    CHECK(plan.outline.settings.name == name);
    for (const PublishedValue& value : values)
      REQUIRE_NOTHROW(
          RunFilter{.settings = {value.setting}, .methods = {value.method}}.validate(plan.outline));
  }
  CHECK(published == 1952);
}

}  // namespace hdsim
