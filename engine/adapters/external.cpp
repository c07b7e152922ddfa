#include "engine/adapters/adapters.h"
#include "engine/external/process.h"
#include "engine/external/protocol.h"

namespace hdsim {
namespace {

Method configure_external(Options& options, const MethodContext& context) {
  options.required("command");
  const std::string command = *options.text("command");
  if (!context.processes)
    options.fail("command", "this study runs a command; if you trust it, pass --allow-external");
  const double timeout = options.number("timeout", Range::open(0, 1e6)).value_or(600);
  const std::optional<Options> given = options.table("parameters");
  const Value parameters = given ? given->value() : Value();
  return {.run = [=, pool = context.processes, folder = context.folder](const Dataset& data,
                                                                        RunContext& run) {
    std::shared_ptr<Process> process = pool->acquire(command, folder);
    // A process that fails here is not returned, so the next data set gets a fresh one.
    Result result = parse_reply(
        process->exchange(format_request(data, run.seed, parameters), reply_is_complete, timeout),
        data.names);
    pool->release(std::move(process));
    return result;
  }};
}

}  // namespace

std::vector<MethodEntry> external_methods() {
  return {{"external",
           "Your own program, through a line protocol",
           Serves::anything,
           configure_external,
           {{"command", "required", "a shell command, run in the study file's folder"},
            {"timeout", "600", "seconds for each data set"},
            {"parameters", "none", "a table that is sent with each data set"}},
           {}}};
}

}  // namespace hdsim
