#include "engine/entries/external_measure.h"

#include "engine/entries/protocol.h"
#include "scenarios/files/request_settings.h"
#include "support/base/errors.h"
#include "support/system/user_command.h"

namespace hdsim {
namespace {

Scorer make_external_measure(Options& table, const MethodContext& context) {
  if (!context.processes) table.fail("command", kCommandNotAllowed);
  const UserCommand program{
      .command = table.text("command").value_or(""),
      .folder = fixed_folder(context.folder),
      .timeout = table.number("timeout", Range::open(0, 1e6)).value_or(UserCommand().timeout),
      .pool = context.processes};
  const auto score = [program, parameters = read_parameters(table)](const ScoreRequest& request) {
    if (request.sample->attachment.holds_response)
      throw FitError(request.sample->attachment.oddity + ", so a command cannot be sent them");
    Scores scores;
    double seconds = 0;
    program.ask(
        format_measure_request(request, parameters), measure_reply_scanner,
        [&](const std::string& reply) { scores = parse_measure_reply(reply); }, seconds);
    return scores;
  };
  return {score, program.watched_files(table)};
}

}  // namespace

ScorerEntry external_measure_entry() { return {"command", make_external_measure}; }

}  // namespace hdsim
