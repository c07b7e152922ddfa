// The transport that runs a method as a command.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/entries/own_method.h"
#include "engine/entries/protocol.h"
#include "scenarios/files/request_settings.h"
#include "support/system/start_error.h"
#include "support/system/user_command.h"

namespace hdsim {
namespace {

struct ExternalOptions {
  UserCommand program{};
  std::string folder{};
  OwnMethodOptions own{};
};

void declare_external(OptionBinder& binder, ExternalOptions& chosen) {
  binder.check([](Options& options, const MethodContext& context) {
    options.required("command");
    if (!context.processes) options.fail("command", kCommandNotAllowed);
  });
  binder.text("command", chosen.program.command, {"a shell command", "required"});
  binder.text(
      "folder", chosen.folder,
      {.meaning = "where it runs", .fallback = "the study file's", .role = OptionRole::technical});
  binder.number("timeout", chosen.program.timeout, Range::open(0, 1e6),
                {"seconds for each data set"});
  binder.custom("parameters", OptionType::other, "a table", {"sent with each data set"},
                [&](Options& options, const MethodContext&) {
                  chosen.own.parameters = read_parameters(options);
                });
  binder.custom("watch", OptionType::other, "files",
                {"their change outdates its results", "those in the command"},
                [](Options&, const MethodContext&) {});
  binder.boolean("predicts", chosen.own.predicts,
                 {"it is sent the test rows, and returns predictions"});
  declare_own_method(binder, chosen.own);
}

Result ask_command(const UserCommand& program, const MethodRequest& request, double& seconds) {
  if (request.attachment != nullptr && request.attachment->holds_response)
    throw StartError(request.attachment->oddity + ", so a command cannot be sent them");
  Value settings = *request.parameters;
  for (std::size_t k = 0; k < request.settings.keys.size(); ++k) {
    const Value& value = request.settings.items[k];
    std::vector<std::string> names;
    for (const Value& name : value.items) {
      if (value.is(Value::Kind::list)) names.push_back(name.plain());
    }
    settings.entry(request.settings.keys[k]) =
        names.empty() ? value : Value::of(fmt::format("{}", fmt::join(names, ";")));
  }
  const Dataset& data = *request.data;
  Result result;
  program.ask(
      format_request(data, request.seed, settings, request.test),
      [&] { return method_reply_scanner(data.names); },
      [&](const std::string& reply) { result = parse_reply(reply, data.names, request.rules); },
      seconds);
  return result;
}

Method prepare_external(ExternalOptions chosen, Options& options, const MethodContext& context) {
  UserCommand& program = chosen.program;
  program.folder =
      fixed_folder(chosen.folder.empty() ? context.folder : context.folder / chosen.folder);
  program.pool = context.processes;
  Method method = own_method(chosen.own, options, context,
                             [program](const MethodRequest& request, double& seconds) {
                               return ask_command(program, request, seconds);
                             });
  method.watched_files = program.watched_files(options);
  return method;
}

}  // namespace

MethodEntry external_entry() {
  return define_method<ExternalOptions>(
      own_method_entry("external", "External program", "Your own program, through a line protocol",
                       2),
      declare_external, prepare_external);
}

}  // namespace hdsim
