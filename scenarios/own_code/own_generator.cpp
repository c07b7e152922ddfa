#include "scenarios/own_code/own_generator.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "scenarios/files/request_settings.h"
#include "scenarios/generators/built_in.h"
#include "scenarios/own_code/repeat_watch.h"
#include "support/base/note.h"
#include "support/base/require.h"
#include "support/system/start_error.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// The seeds rest on the key, so it must be known before the generator has named its columns.
std::string key_of_offset(Options& data, Index p) {
  try {
    return fmt::format("{}", fmt::join(data.columns("offset", default_names(p)), " "));
  } catch (const InputError&) {
    return data.required("offset").inline_toml();
  }
}

class OwnGenerator final : public Generator {
 public:
  OwnGenerator(Options& data, const GeneratorContext& context, OwnGeneratorOptions options,
               GeneratorTransport transport)
      : options_(std::move(options)),
        transport_(std::move(transport)),
        shape_{.n = options_.shape.n - options_.shape.test_n,
               .family = options_.shape.family,
               .simulated = true,
               .test_n = options_.shape.test_n},
        details_{.truth_statement = data.text("truth").value_or(""),
                 .runs_command = true,
                 .watched_files = transport_.watched_files,
                 .origin = transport_.origin,
                 .technical_keys = transport_.technical_keys} {
    // A misspelt key is the likeliest cause of any error in the code.
    data.finish();
    const Seed seed =
        context.study_seed.with(scenario_key(data.value(), transport_.entry, transport_.key));
    const Sample first = draw(seed.with(1), true);
    shape_.names = first.data.names;
    details_.attached = first.attachment.names;
    const std::vector<std::string> numbered = default_names(options_.shape.p);
    names_fixed_ = shape_.names != numbered && draw(seed.with(2), false).data.names == shape_.names;
    if (!names_fixed_ && shape_.names != numbered) {
      shape_.names = numbered;
      details_.notes.push_back(
          Note::warning(
              fmt::format(
                  "{} names its columns differently in each data set. Methods get those names, "
                  "but the study and its results call the columns x1, x2 and so on",
                  transport_.title))
              .line());
    }
    shape_.offset = data.columns("offset", shape_.names);
  }

  [[nodiscard]] DataShape shape() const override { return shape_; }
  [[nodiscard]] GeneratorDetails details() const override { return details_; }
  [[nodiscard]] std::string key() const override { return transport_.key; }

  [[nodiscard]] Sample generate(Seed seed) const override {
    Sample sample = draw(seed, true);
    for (const Index j : shape_.offset) sample.truth.coefficients[j] = kMissing;
    for (std::string& warning : sample.warnings) warning.insert(0, transport_.title + ": ");
    if (std::string& oddity = sample.attachment.oddity; !oddity.empty())
      oddity = fmt::format("{} gave data in which {}", transport_.title, oddity);
    return sample;
  }

 private:
  [[nodiscard]] Sample draw(Seed seed, bool watched) const {
    Sample sample;
    try {
      transport_.ask(seed, [&](GeneratorReply reply) {
        const std::string random_state = reply.random_state;
        sample = own_sample(std::move(reply), options_.shape);
        if (watched) repeats_.check(seed, random_state, sample);
      });
      if (names_fixed_) require_same_names(sample.data.names);
    } catch (const StartError&) {
      throw;
    } catch (const InputError& error) {
      stop(error, seed);
    } catch (const FitError& error) {
      stop(error, seed);
    }
    return sample;
  }

  void require_same_names(const std::vector<std::string>& names) const {
    const auto [now, before] = std::ranges::mismatch(names, shape_.names);
    if (now != names.end())
      refuse("its column {} is called '{}', but was '{}' in the first replicate",
             now - names.begin() + 1, shortened(*now, 60), shortened(*before, 60));
  }

  // To leave such replicates out would change the design, and to count them would blame the
  // methods.
  [[noreturn]] void stop(const std::exception& error, Seed seed) const {
    const OwnDataShape& shape = options_.shape;
    throw StartError(fmt::format(
        "{} gave no data that can be used: {}. It was sent:\n{}", transport_.title, error.what(),
        trimmed(format_settings(shape.n, shape.p, shape.family_word, seed, options_.parameters))));
  }

  OwnGeneratorOptions options_;
  GeneratorTransport transport_;
  DataShape shape_;
  GeneratorDetails details_;
  bool names_fixed_ = false;
  mutable RepeatWatch repeats_;
};

}  // namespace

OwnGeneratorOptions::OwnGeneratorOptions(Options& data, Value given_parameters)
    : parameters(std::move(given_parameters)) {
  const DataFamily family = read_family(data).value_or(DataFamily::gaussian);
  if (family == DataFamily::graphical)
    data.fail("family", "a generator of your own gives a regression, and not a graph");
  const DataSize size = read_size(data);
  const Index test_n = read_test_size(data, size.p);
  shape = {.n = size.n + test_n,
           .p = size.p,
           .family_word = data.text("family").value_or("gaussian"),
           .family = fitted_family(family),
           .test_n = test_n};
  std::vector<std::string> parts;
  for (const auto& [name, value] : flatten(parameters)) parts.push_back(name + "=" + value.plain());
  std::ranges::sort(parts);
  if (test_n > 0) parts.push_back(fmt::format("{} test rows", test_n));
  parameters_key = fmt::format("{}", fmt::join(parts, "; "));
  offset_key = key_of_offset(data, size.p);
}

std::shared_ptr<const Generator> own_generator(Options& data, const GeneratorContext& context,
                                               OwnGeneratorOptions options,
                                               GeneratorTransport transport) {
  return std::make_shared<OwnGenerator>(data, context, std::move(options), std::move(transport));
}

}  // namespace hdsim
