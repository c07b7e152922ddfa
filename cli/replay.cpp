#include <iostream>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/study_run.h"
#include "engine/resume.h"
#include "methods/core/errors.h"
#include "reports/fit_report.h"
#include "reports/result_table.h"

namespace hdsim {

int replay_command(const ReplicateArguments& arguments) {
  const Store store = Store::open_to_read(arguments.source);
  const Plan plan = plan_study({.document = store.outline().document}, arguments.study);
  require_cell(plan, arguments.cell);
  Selection{.methods = {arguments.method}}.validate(plan.outline);
  const std::vector<Series>& series = plan.outline.cells[arguments.cell - 1].series;
  for (Index position = 0; position < std::ssize(series); ++position) {
    if (series[position].label != arguments.method) continue;
    require_repeatable(plan, {arguments.cell - 1, position}, store);
    const Outcome outcome =
        run_replicate(plan, {{arguments.cell - 1, position}}, arguments.replicate)[0];
    if (!outcome.failure.empty()) throw FitError(outcome.failure);
    tell(fit_notes(outcome.result));
    std::cout << result_csv(outcome.result, find_method(series[position].method));
  }
  return kDone;
}

}  // namespace hdsim
