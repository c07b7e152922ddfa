#include <iostream>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/study_run.h"
#include "methods/core/errors.h"
#include "methods/core/ordering.h"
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
      continue;
    }
    selection_of(arguments, plans.back());
  }
  if (names.size() == 1) {
    run_and_report(plans[0], arguments, output_folder(arguments, plans[0]));
    return kDone;
  }
  const std::filesystem::path home = arguments.out.empty() ? "results" : arguments.out;
  std::vector<StudyReport> reports;
  for (Plan& plan : plans) {
    if (std::optional<StudyReport> report =
            run_and_report(plan, arguments, home / plan.outline.settings.name))
      reports.push_back(std::move(*report));
    std::cout << '\n';
  }
  if (reports.empty()) return kDone;
  std::cout << "In all, " << write_index(reports, home) << '\n';
  if (!arguments.quiet) tell({"index: " + (home / "index.html").string()});
  return kDone;
}

}  // namespace hdsim
