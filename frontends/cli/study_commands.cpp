// The commands that take a study.

#include <iostream>

#include "frontends/api/audit.h"
#include "frontends/cli/commands.h"
#include "frontends/cli/console.h"
#include "frontends/cli/sbatch_options.h"
#include "reports/formats/document.h"
#include "scenarios/files/csv.h"
#include "support/system/machine.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

StudyRequest study_request(const StudyArguments& arguments) {
  StudyRequest request = arguments;
  for (const std::string& assignment : arguments.assignments)
    request.overrides.push_back(parse_assignment(assignment, "--set"));
  return request;
}

RunRequest run_request(const RunArguments& arguments) {
  RunRequest request = arguments.request;
  request.study = study_request(arguments.study);
  if (!arguments.studies.empty()) request.study.source = arguments.studies[0];
  return request;
}

}  // namespace

int run_command(const RunArguments& arguments) {
  const Session session = console_session(arguments.request.quiet);
  const RunResult result = run(session, run_request(arguments), name_progress);
  std::cout << result.text << std::flush;
  return tell_failures(session, result.failures);
}

int solve_command(const RunArguments& run, const SolveArguments& arguments) {
  const std::vector<std::string> ends = split(arguments.between, ',');
  SolveRequest request = arguments.request;
  request.run = run_request(run);
  request.low = ends.size() == 2 ? parse_number(ends[0]).value_or(kMissing) : kMissing;
  request.high = ends.size() == 2 ? parse_number(ends[1]).value_or(kMissing) : kMissing;
  std::cout << solve(console_session(run.request.quiet), request, name_progress).text;
  return kDone;
}

int audit_command(const FileArguments& file, const RunArguments& arguments) {
  const Session session = console_session(arguments.request.quiet);
  const RunResult result =
      audit_file(session, run_request(arguments), file.data, file.reading(), name_progress);
  std::cout << result.text << std::flush;
  return tell_failures(session, result.failures);
}

int reproduce_command(const RunArguments& arguments) {
  const Session session = console_session(arguments.request.quiet);
  int status = kDone;
  const auto print = [&](const RunResult& result) {
    std::cout << result.text << std::flush;
    status = std::max(status, tell_failures(session, result.failures));
  };
  const std::string totals =
      reproduce(session, arguments.studies, run_request(arguments), {name_progress, print});
  if (!totals.empty()) std::cout << render_text({.title = "In all, " + totals}, 0, kTerminalWidth);
  return status;
}

int submit_command(const SubmitArguments& arguments) {
  validate_sbatch_options(arguments.sbatch_options);
  const Session session = console_session();
  const RunRequest request = run_request(arguments.run);
  const SubmitReport report = submit(
      session, {.run = request,
                .program = own_program(),
                .tasks = arguments.tasks_given ? std::optional(arguments.tasks) : std::nullopt,
                .threads = arguments.threads,
                .sbatch_options = arguments.sbatch_options});
  if (!request.quiet || request.dry_run) {
    for (const std::string& line : report.lines) std::cout << session.words(line) << '\n';
  }
  return tell_failures(session, report.failures);
}

int generate_command(const ReplicateArguments& arguments) {
  const Dataset data = generate(console_session(), study_request(arguments.study), arguments.cell,
                                arguments.replicate)
                           .data;
  std::cout << csv_line(data_header(data));
  write_data_rows(data, std::cout);
  return kDone;
}

}  // namespace hdsim
