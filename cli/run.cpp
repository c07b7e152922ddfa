#include "cli/commands.h"
#include "cli/study_run.h"

namespace hdsim {

int run_command(const RunArguments& arguments) {
  Plan plan =
      plan_study(load_with_overrides(arguments.studies[0], arguments.study), arguments.study);
  return run_and_report(plan, arguments, output_folder(arguments, plan)).status;
}

}  // namespace hdsim
