#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/entries/own_claims.h"
#include "engine/entries/protocol.h"
#include "engine/entries/shared_options.h"
#include "engine/registry/covariates.h"
#include "scenarios/files/request_settings.h"
#include "support/base/errors.h"
#include "support/system/stopwatch.h"
#include "support/system/user_command.h"

namespace hdsim {
namespace {

struct ExternalOptions {
  UserCommand program{};
  std::string folder{};
  Value parameters{};
  Covariates covariates{};
  SelectionPromise promise{};
};

void declare_external(OptionBinder& binder, ExternalOptions& chosen) {
  binder.check([](Options& options, const MethodContext& context) {
    options.required("command");
    if (!context.processes) options.fail("command", kCommandNeedsLeave);
  });
  binder.text("command", chosen.program.command, {"a shell command", "required"});
  binder.text("folder", chosen.folder, {"where it runs", "the study file's"});
  binder.number("timeout", chosen.program.timeout, Range::open(0, 1e6),
                {"seconds for each data set"});
  binder.custom("parameters", OptionType::other, "a table", {"sent with each data set"},
                [&](Options& options, const MethodContext&) {
                  chosen.parameters = read_parameters(options);
                });
  binder.custom("watch", OptionType::other, "files",
                {"their change outdates its results", "those in the command"},
                [](Options&, const MethodContext&) {});
  declare_own_claims(binder, chosen.promise);
  declare_covariates(binder, chosen.covariates);
}

// The program gets every column as it is, and is told their roles among its settings.
void name_covariates(std::string_view key, const Indices& columns, const Options& options,
                     const DataShape& shape, Value& parameters) {
  if (columns.empty()) return;
  if (parameters.find(key) != nullptr)
    options.fail(
        "parameters",
        fmt::format("the option {0} is sent as the setting {0}; choose another name", key));
  std::vector<std::string> names;
  for (const Index j : columns) names.push_back(shape.names[j]);
  parameters.entry(key) = Value::of(fmt::format("{}", fmt::join(names, ";")));
}

Method prepare_external(ExternalOptions chosen, Options& options, const MethodContext& context) {
  chosen.program.folder = chosen.folder.empty() ? context.folder : context.folder / chosen.folder;
  chosen.program.pool = context.processes;
  name_covariates("offset", chosen.covariates.offset, options, context.shape, chosen.parameters);
  name_covariates("forced", chosen.covariates.forced, options, context.shape, chosen.parameters);
  const auto run = [chosen](const Dataset& data, RunContext& own) {
    const Stopwatch watch;
    Result result;
    double working = 0;
    try {
      chosen.program.ask(
          format_request(data, own.seed, chosen.parameters),
          [&] { return ReplyScanner(data.names); },
          [&](const std::string& reply) {
            result = parse_reply(reply, data.names, data.y.size() == 0);
          },
          working);
    } catch (const FitError&) {
      own.overhead_seconds = watch.seconds() - working;
      throw;
    }
    own.overhead_seconds = watch.seconds() - working;
    return result;
  };
  return {.run = run,
          .watched_files = chosen.program.watched_files(options),
          .promise = chosen.promise};
}

}  // namespace

MethodEntry external_entry() {
  return define_method<ExternalOptions>({.name = "external",
                                         .title = "External program",
                                         .summary = "Your own program, through a line protocol",
                                         .families = every_family(),
                                         .graphs = true,
                                         .revision = 2,
                                         .traits = {.runs_command = true},
                                         .reads_covariates_itself = true},
                                        declare_external, prepare_external);
}

}  // namespace hdsim
