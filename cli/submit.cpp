#include <iostream>

#include "cli/commands.h"
#include "cli/study_run.h"
#include "engine/slurm.h"

namespace hdsim {

int submit_command(const SubmitArguments& arguments) {
  const RunArguments& run = arguments.run;
  Plan plan = plan_study(load_with_overrides(run.studies[0], run.study), run.study);
  const SubmitOptions options{
      .folder = std::filesystem::absolute(output_folder(run, plan)),
      .program = std::filesystem::read_symlink("/proc/self/exe"),
      .tasks = arguments.tasks,
      .sbatch_options = arguments.sbatch_options,
      .selection = selection_of(run, plan),
      .external = run.study.allow_external ? External::allowed : External::refused,
      .dry_run = run.dry_run};
  for (const std::string& line : submit_study(plan, options)) std::cout << line << '\n';
  return kDone;
}

}  // namespace hdsim
