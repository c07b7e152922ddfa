#include <fmt/core.h>

#include "engine/adapters/adapters.h"
#include "engine/external/command_files.h"
#include "engine/external/process.h"
#include "engine/external/protocol.h"
#include "engine/external/start_error.h"
#include "engine/stopwatch.h"

namespace hdsim {
namespace {

struct ExternalMethod {
  Result operator()(const Dataset& data, RunContext& run) const {
    const Stopwatch watch;
    const std::string request = format_request(data, run.seed, parameters);
    for (auto process = pool->acquire(command, folder);; process = pool->start(command, folder)) {
      const bool reused = process->has_replied();
      try {
        std::string reply = process->exchange(request, ReplyScanner(data.names), timeout);
        // What it wrote before it read this data set is no answer to it.
        if (reused && !process->took_request()) continue;
        if (ReplyScanner(data.names)(reply) == ReplyState::whole)
          reply += process->trailing_output();
        Result result = parse_reply(reply, data.names, data.y.size() == 0);
        run.overhead_seconds = watch.seconds() - process->working_seconds();
        // A process that fails is not returned, so the next data set gets a fresh one.
        pool->release(std::move(process));
        return result;
      } catch (const FitError&) {
        if (reused && !process->took_request()) continue;
        if (!process->took_request()) require_started(*process);
        run.overhead_seconds = watch.seconds() - process->working_seconds();
        throw;
      }
    }
  }

  // For a process that failed before it read anything. The shell has its own statuses for a program
  // that it cannot run, but interpreters have none for a missing script.
  void require_started(Process& process) const {
    constexpr int kNotExecutable = 126;
    constexpr int kNotFound = 127;
    process.finish(1);
    const int status = process.exit_status().value_or(0);
    const std::vector<std::filesystem::path> missing =
        files_of_command(command, folder).missing_scripts;
    std::string cause;
    if (status != 0 && !missing.empty()) cause = "there is no file " + missing[0].string();
    if (status == kNotExecutable)
      cause = "a program that it names is not executable (see chmod +x)";
    if (status == kNotFound && cause.empty())
      cause = "a program that it names was not found (check its name, and PATH)";
    if (!cause.empty())
      throw StartError(
          fmt::format("cannot start '{}': {}. This is not stored as a failed fit", command, cause));
  }

  std::string command;
  std::filesystem::path folder;
  double timeout;
  Value parameters;
  std::shared_ptr<ProcessPool> pool;
};

Value read_parameters(Options& options) {
  const std::optional<Options> given = options.table("parameters");
  if (!given) return {};
  for (const auto& entry : flatten(given->value())) {
    if (is_protocol_setting(entry.first))
      given->fail(entry.first, "every request has a setting of this name; choose another");
  }
  return given->value();
}

std::vector<std::filesystem::path> read_watched(Options& options, const ExternalMethod& method) {
  if (options.find("watch") == nullptr)
    return files_of_command(method.command, method.folder).inputs;
  std::vector<std::filesystem::path> files;
  for (const std::string& name : options.texts("watch")) {
    files.push_back((method.folder / name).lexically_normal());
    if (std::error_code error; !std::filesystem::is_regular_file(files.back(), error))
      options.fail("watch", "there is no file " + files.back().string());
  }
  return files;
}

Method configure_external(Options& options, const MethodContext& context) {
  options.required("command");
  if (!context.processes)
    options.fail("command", "this study runs a command; if you trust it, pass --allow-external");
  const ExternalMethod method{
      .command = *options.text("command"),
      .folder = context.folder,
      .timeout = options.number("timeout", Range::open(0, 1e6)).value_or(600),
      .parameters = read_parameters(options),
      .pool = context.processes};
  return {.run = method, .watched_files = read_watched(options, method)};
}

}  // namespace

std::vector<MethodEntry> external_methods() {
  return {
      {.name = "external",
       .summary = "Your own program, through a line protocol",
       .serves = Serves::anything,
       .configure = configure_external,
       .options = {{"command", "required", "a shell command, run in the study file's folder"},
                   {"timeout", "600", "seconds for each data set"},
                   {"parameters", "none", "a table that is sent with each data set"},
                   {"watch", "those in the command", "files whose change outdates its results"}},
       .columns = {},
       .revision = 2}};
}

}  // namespace hdsim
