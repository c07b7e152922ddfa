#include "cli/study_run.h"

#include <iostream>
#include <set>

#include "cli/commands.h"
#include "cli/console.h"
#include "engine/precision.h"
#include "engine/registry.h"
#include "methods/core/parallel.h"
#include "methods/core/require.h"
#include "reports/document.h"

namespace hdsim {
namespace {

void print_estimates(const Plan& plan, const Selection& selection) {
  const CostEstimate cost = estimate_cost(plan, selection);
  Table table{.header = {"cell", "setting", "n", "p", "replicates", "on one thread"},
              .label_columns = 2};
  double total = 0;
  for (std::size_t c = 0; c < plan.cells.size(); ++c) {
    if (cost.cell_seconds[c] == 0) continue;
    const CellOutline& cell = plan.outline.cells[c];
    const Scenario& scenario = plan.scenarios[plan.cells[c].scenario];
    total += cost.cell_seconds[c];
    table.rows.push_back({{std::to_string(c + 1)},
                          {plan.outline.describe(cell)},
                          {std::to_string(scenario.rows())},
                          {std::to_string(scenario.columns())},
                          {std::to_string(cell.replicates)},
                          {duration_words(cost.cell_seconds[c])}});
  }
  const std::string totals = fmt::format(
      "{} cells. Estimated time: {} on {} threads. Estimated memory: {:.0f} MB. Nothing was "
      "written.",
      table.rows.size(), duration_words(total / worker_count()), worker_count(), cost.bytes / 1e6);
  std::cout << render_text({plan.outline.settings.title, {table, Paragraph{totals}}},
                           table.rows.size());
}

}  // namespace

StudyFile load_with_overrides(const std::string& name_or_path, const StudyArguments& arguments) {
  StudyFile file = load_study(name_or_path);
  const auto set = [&](const std::string& key, Value value, const char* origin) {
    value.origin = origin;
    override_key(file.document, key, value, method_has_option);
  };
  for (const std::string& assignment : arguments.assignments) {
    const auto [key, value] = parse_assignment(assignment);
    set(key, value, "--set");
  }
  if (arguments.replicates) set("replicates", Value::of(*arguments.replicates), "--replicates");
  if (arguments.seed) set("seed", Value::of(*arguments.seed), "--seed");
  if (!arguments.data.empty()) {
    const Value* data = file.document.find("data");
    const bool design = data != nullptr && data->find("design") != nullptr;
    require(design || (data != nullptr && data->find("file") != nullptr),
            "--data is for studies of real data, and {} simulates all of its own", name_or_path);
    set(design ? "data.design" : "data.file",
        Value::of(arguments.data == "-"
                      ? "-"
                      : std::filesystem::absolute(arguments.data).lexically_normal().string()),
        "--data");
  }
  return file;
}

Plan plan_study(const StudyFile& file, const StudyArguments& arguments) {
  Plan plan = make_plan(file, arguments.allow_external ? External::allowed : External::refused);
  std::set<std::string> told;
  for (const Scenario& scenario : plan.scenarios) {
    for (const std::string& note : scenario.notes()) {
      if (told.insert(note).second) tell({note});
    }
  }
  return plan;
}

Selection selection_of(const RunArguments& arguments, const Plan& plan) {
  Selection selection{.settings = arguments.settings,
                      .methods = arguments.methods,
                      .refit = arguments.refit,
                      .retry_failed = arguments.retry_failed,
                      .finished_in = arguments.finished_in};
  if (!arguments.shard.empty()) selection.shard = Shard::parse(arguments.shard);
  selection.validate(plan.outline);
  return selection;
}

std::filesystem::path output_folder(const RunArguments& arguments, const Plan& plan) {
  if (!arguments.out.empty()) return arguments.out;
  // A study's name is only a name: it must not lead out of results/.
  std::string name = plan.outline.settings.name;
  std::replace(name.begin(), name.end(), '/', '_');
  if (name.empty() || name[0] == '.') name.insert(0, "_");
  const std::filesystem::path folder = std::filesystem::path("results") / name;
  return arguments.shard.empty()
             ? folder
             : folder / "shards" / std::to_string(Shard::parse(arguments.shard).index);
}

StudyReport print_report(const Store& store, bool quiet) {
  StudyReport report = write_study_report(store);
  std::cout << report.text << std::flush;
  warn(report.warnings);
  warn(describe_other_revisions(store));
  if (!quiet) tell({"report: " + (store.folder() / "report.html").string()});
  return report;
}

int tell_failures(const std::vector<std::string>& failures) {
  for (const std::string& failure : failures) tell({"hdsim: " + failure});
  return failures.empty() ? kDone : kFailed;
}

RunEnd run_and_report(Plan& plan, const RunArguments& arguments,
                      const std::filesystem::path& folder) {
  const Selection selection = selection_of(arguments, plan);
  std::optional<PrecisionTarget> target;
  if (!arguments.target_mcse.empty()) {
    require(arguments.shard.empty(),
            "--target-mcse needs all of a cell's replicates, so it cannot be used with --shard");
    target = PrecisionTarget::parse(arguments.target_mcse, plan.outline.settings);
    target->batch = arguments.batch;
    target->cap = arguments.study.replicates.value_or(target->cap);
  }
  if (arguments.dry_run) {
    print_estimates(plan, selection);
    return {};
  }
  // A shard is only a means to the merged store, so it can start afresh.
  if (!arguments.shard.empty()) {
    if (const std::string damage = Store::set_aside_if_damaged(folder); !damage.empty())
      warn({damage});
  }
  Store store = Store::open_to_write(folder);
  if (const std::string version = store.fact("version");
      !version.empty() && version != HDSIM_VERSION) {
    warn({fmt::format("this folder holds results from hdsim {}, and this is {}", version,
                      HDSIM_VERSION)});
  }
  {
    RunMonitor monitor(plan.outline.settings.name, arguments.quiet);
    RunHooks hooks = monitor.hooks();
    hooks.resumed = [&](const Resumption& resumption) {
      warn(resumption.warnings);
      if (!arguments.quiet || resumption.reused > 0)
        tell({plan.outline.settings.name + ": " + resumption.account});
    };
    if (target) {
      for (const std::string& cell : run_to_precision(plan, selection, *target, store, hooks)) {
        warn({fmt::format(
            "{}: the target was not met within {} replicates; --replicates sets that cap", cell,
            target->cap)});
      }
    } else {
      run_study(plan, selection, store, hooks);
    }
  }
  store.set_fact("command", arguments.command);
  store.set_fact("shard", arguments.shard);
  StudyReport report = print_report(store, arguments.quiet);
  return {tell_failures(describe_total_failures(store, selection)), std::move(report)};
}

void require_cell(const Plan& plan, Index cell) {
  require(cell >= 1 && cell <= std::ssize(plan.cells), "--cell {}: the study has cells 1 to {}",
          cell, plan.cells.size());
}

}  // namespace hdsim
