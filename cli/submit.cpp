#include <iostream>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/study_run.h"
#include "engine/slurm.h"

namespace hdsim {

int submit_command(const SubmitArguments& arguments) {
  const RunArguments& run = arguments.run;
  Plan plan = plan_study(load_with_overrides(run.studies[0], run.study), run.study);
  const SubmitOptions options{
      .folder = std::filesystem::absolute(output_folder(run, plan)),
      .program = "/proc/self/exe",
      .tasks = arguments.tasks_given ? std::optional(arguments.tasks) : std::nullopt,
      .threads = arguments.threads,
      .sbatch_options = arguments.sbatch_options,
      .selection = selection_of(run, plan),
      .external = run.study.allow_external ? External::allowed : External::refused,
      .dry_run = run.dry_run};
  const SubmitReport report = submit_study(plan, options);
  warn(report.warnings);
  if (!run.quiet || run.dry_run) {
    for (const std::string& line : report.lines) std::cout << line << '\n';
  }
  return tell_failures(report.failures);
}

}  // namespace hdsim
