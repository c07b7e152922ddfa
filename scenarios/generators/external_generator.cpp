#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/families/family.h"
#include "scenarios/files/request_settings.h"
#include "scenarios/generators/built_in.h"
#include "scenarios/generators/file_cache.h"
#include "scenarios/generators/generated_reply.h"
#include "support/system/start_error.h"

namespace hdsim {
namespace {

class ExternalGenerator final : public Generator {
 public:
  ExternalGenerator(Options& data, const GeneratorContext& context)
      : parameters_(read_parameters(data)) {
    data.required("command");
    if (!context.processes) data.fail("command", kCommandNeedsLeave);
    program_ = {
        .command = *data.text("command"),
        .folder = context.files->folder(),
        .timeout = data.number("timeout", Range::open(0, 1e6)).value_or(UserCommand().timeout),
        .pool = context.processes};
    const DataFamily family = read_family(data).value_or(DataFamily::gaussian);
    if (family == DataFamily::graphical)
      data.fail("family", "a generator of your own gives a regression, and not a graph");
    const DataSize size = read_size(data);
    shape_ = {.n = size.n,
              .names = default_names(size.p),
              .family = fitted_family(family),
              .simulated = true};
    family_ = data.find("family") != nullptr ? data.find("family")->plain() : "gaussian";
    shape_.offset = data.columns("offset", shape_.names);
    details_ = {.truth_statement = data.text("truth").value_or(""),
                .runs_command = true,
                .watched_files = program_.watched_files(data)};
  }

  [[nodiscard]] DataShape shape() const override { return shape_; }
  [[nodiscard]] GeneratorDetails details() const override { return details_; }

  [[nodiscard]] std::string key() const override {
    std::vector<std::string> parts;
    for (const auto& [name, value] : flatten(parameters_))
      parts.push_back(name + "=" + value.plain());
    std::ranges::sort(parts);
    return fmt::format("command {}; {} x {}; {}; offset {}; {}", program_.command, shape_.n,
                       shape_.names.size(), family_, fmt::join(shape_.offset, " "),
                       fmt::join(parts, "; "));
  }

  [[nodiscard]] Sample generate(Seed seed) const override {
    const std::string request =
        format_settings(shape_.n, std::ssize(shape_.names), family_, seed, parameters_);
    Sample sample;
    double seconds = 0;
    try {
      program_.ask(
          request, generated_reply_judge,
          [&](const std::string& reply) { sample = parse_generated_reply(reply, shape_); },
          seconds);
    } catch (const StartError&) {
      throw;
    } catch (const InputError& error) {
      stop(error, request);
    } catch (const FitError& error) {
      stop(error, request);
    }
    for (const Index j : shape_.offset) sample.truth.coefficients[j] = kMissing;
    return sample;
  }

 private:
  // To leave such replicates out would change the design, and to count them would blame the
  // methods.
  [[noreturn]] void stop(const std::exception& error, const std::string& request) const {
    throw StartError(fmt::format("the generator '{}' gave no data: {}. It was sent:\n{}",
                                 program_.command, error.what(),
                                 request.substr(0, request.size() - 1)));
  }

  Value parameters_;
  UserCommand program_;
  DataShape shape_;
  std::string family_;
  GeneratorDetails details_;
};

}  // namespace

GeneratorEntry external_generator() {
  return {"external", "Your own program, which returns the data and the truth",
          [](Options& data, const GeneratorContext& context) {
            return std::make_shared<ExternalGenerator>(data, context);
          }};
}

}  // namespace hdsim
