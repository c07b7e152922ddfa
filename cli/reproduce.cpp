#include <iostream>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/study_run.h"
#include "methods/core/ordering.h"
#include "methods/core/require.h"
#include "scenarios/bundled.h"

namespace hdsim {
namespace {

std::vector<std::string> expand_groups(const std::vector<std::string>& words) {
  std::vector<std::string> names;
  for (const std::string& word : words) {
    const std::vector<std::string> group = bundled_group(word);
    for (const std::string& name : group.empty() ? std::vector{word} : group) {
      if (!contains(names, name)) names.push_back(name);
    }
  }
  return names;
}

// In a group, --refit reaches the studies that have the method.
RunArguments arguments_for(const Plan& plan, RunArguments arguments) {
  const std::vector<Series>& methods = plan.outline.cells[0].series;
  std::erase_if(arguments.refit, [&](const std::string& label) {
    return std::none_of(methods.begin(), methods.end(),
                        [&](const Series& series) { return series.label == label; });
  });
  return arguments;
}

void validate_group(std::vector<Plan>& plans, const RunArguments& arguments,
                    const std::filesystem::path& home) {
  std::vector<std::string> unmatched = arguments.refit;
  for (const Plan& plan : plans) {
    for (const std::string& label : arguments_for(plan, arguments).refit)
      std::erase(unmatched, label);
  }
  if (!unmatched.empty()) refuse("--refit {}: none of these studies has that method", unmatched[0]);
  // Otherwise the replicates, or the store itself, are settled only as each study runs.
  const bool settled =
      !arguments.dry_run && arguments.target_mcse.empty() && arguments.shard.empty();
  for (Plan& plan : plans) {
    const Selection selection = selection_of(arguments_for(plan, arguments), plan);
    const std::filesystem::path folder = home / plan.outline.settings.name;
    if (!settled || !Store::exists(folder)) continue;
    const Store store = Store::open_to_write(folder);
    plan_resumption(plan, selection, &store);
  }
}

}  // namespace

int reproduce_command(const RunArguments& arguments) {
  const std::vector<std::string> names = expand_groups(arguments.studies);
  // Every study is validated before any runs.
  std::vector<Plan> plans;
  for (const std::string& name : names) {
    const bool real = needs_data(name);
    StudyArguments study = arguments.study;
    if (!real && names.size() > 1) study.data.clear();
    try {
      plans.push_back(plan_study(load_with_overrides(name, study), study));
    } catch (const InputError& error) {
      if (!real || contains(arguments.studies, name)) throw;
      tell({"skipping " + name + ": " +
            (study.data.empty() ? "it needs real data; pass the file with --data" : error.what())});
    }
  }
  if (names.size() == 1)
    return run_and_report(plans[0], arguments, output_folder(arguments, plans[0])).status;
  const std::filesystem::path home = arguments.out.empty() ? "results" : arguments.out;
  validate_group(plans, arguments, home);
  std::vector<StudyReport> reports;
  int status = kDone;
  for (Plan& plan : plans) {
    const std::string name = plan.outline.settings.name;
    RunArguments own = arguments_for(plan, arguments);
    if (!own.finished_in.empty()) own.finished_in += "/" + name;
    RunEnd end = run_and_report(plan, own, home / name);
    if (end.report) reports.push_back(std::move(*end.report));
    status = std::max(status, end.status);
    std::cout << '\n';
  }
  if (reports.empty()) return status;
  std::cout << "In all, " << write_index(reports, home) << '\n';
  if (!arguments.quiet) tell({"index: " + (home / "index.html").string()});
  return status;
}

}  // namespace hdsim
