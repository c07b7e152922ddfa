// The commands that take a results folder.

#include <iostream>

#include "frontends/api/summarise.h"
#include "frontends/cli/commands.h"
#include "frontends/cli/console.h"
#include "reports/study/check_report.h"
#include "support/system/output_file.h"

namespace hdsim {

int report_command(const std::string& folder, const std::vector<std::string>& assignments) {
  Overrides style;
  for (const std::string& assignment : assignments)
    style.push_back(parse_assignment(assignment, "--set"));
  std::cout << report(console_session(), folder, style);
  return kDone;
}

int export_command(const std::string& folder) {
  export_replicates(console_session(), folder, std::cout);
  return kDone;
}

int replay_command(const ReplicateArguments& arguments) {
  name_progress(arguments.method);
  std::cout << replay(console_session(), arguments.study.source, arguments.cell,
                      arguments.replicate, arguments.method, arguments.study.allow_external)
                   .csv();
  return kDone;
}

int check_command(const CheckArguments& arguments) {
  const Session session = console_session();
  const std::vector<CheckReport> reports =
      check(session, arguments.folder, arguments.against, arguments.options);
  bool passed = true;
  for (const CheckReport& report : reports) {
    std::cout << session.words(check_text(report));
    passed = passed && report.passed();
  }
  if (!arguments.junit.empty()) write_file(arguments.junit, session.words(check_junit(reports)));
  return passed ? kDone : kFailed;
}

int merge_command(const MergeArguments& arguments) {
  const Session session = console_session();
  const MergeResult result = merge(session, arguments.folders, arguments.out);
  std::cout << result.run.text << std::flush;
  const int status = tell_failures(session, result.run.failures);
  return arguments.require_complete && !result.complete ? kFailed : status;
}

}  // namespace hdsim
