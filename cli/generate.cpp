#include <iostream>

#include "cli/commands.h"
#include "cli/study_run.h"
#include "scenarios/files/csv.h"

namespace hdsim {

int generate_command(const ReplicateArguments& arguments) {
  // No method runs here, so an external one needs no leave.
  const Plan plan =
      make_plan(load_with_overrides(arguments.source, arguments.study), External::allowed);
  require_cell(plan, arguments.cell);
  const Dataset data =
      plan.scenarios[plan.cells[arguments.cell - 1].scenario].generate(arguments.replicate).data;
  std::cout << (data.y.size() > 0 ? "y," : "") << csv_line(data.names);
  write_data_rows(data, std::cout);
  return kDone;
}

}  // namespace hdsim
