// The transport that runs a generator as a command.

#include <fmt/format.h>

#include "scenarios/files/request_settings.h"
#include "scenarios/generators/built_in.h"
#include "scenarios/generators/file_cache.h"
#include "scenarios/own_code/generated_reply.h"
#include "scenarios/own_code/own_generator.h"
#include "support/system/user_command.h"

namespace hdsim {
namespace {

std::shared_ptr<const Generator> make_external_generator(Options& data,
                                                         const GeneratorContext& context) {
  data.required("command");
  if (!context.processes) data.fail("command", kCommandNotAllowed);
  const UserCommand program{
      .command = data.text("command").value_or(""),
      .folder = fixed_folder(context.files->folder()),
      .timeout = data.number("timeout", Range::open(0, 1e6)).value_or(UserCommand().timeout),
      .pool = context.processes};
  const OwnGeneratorOptions options(data, read_parameters(data));
  const OwnDataShape& shape = options.shape;
  const auto ask = [program, shape, parameters = options.parameters](
                       Seed seed, const GeneratorTransport::Take& take) {
    double seconds = 0;
    program.ask(
        format_settings(shape.n, shape.p, shape.family_word, seed, parameters),
        generated_reply_scanner,
        [&](const std::string& reply) { take(parse_generated_reply(reply, shape.family)); },
        seconds);
  };
  return own_generator(
      data, context, options,
      {.entry = "external",
       .title = fmt::format("the generator '{}'", program.command),
       .key = fmt::format("command {}; {} x {}; {}; offset {}; {}", program.command, shape.n,
                          shape.p, shape.family_word, options.offset_key, options.parameters_key),
       .ask = ask,
       .watched_files = program.watched_files(data)});
}

}  // namespace

GeneratorEntry external_generator() {
  return {"external", "Your own program, which returns the data and the truth",
          make_external_generator};
}

}  // namespace hdsim
