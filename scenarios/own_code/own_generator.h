#pragma once

// The generator that runs a user's code, by whichever transport.

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "scenarios/own_code/own_sample.h"

namespace hdsim {

/// The keys of [data] that every such generator has.
struct OwnGeneratorOptions {
  OwnGeneratorOptions(Options& data, Value given_parameters);

  OwnDataShape shape;
  Value parameters;
  /// For the generator's key. Each is empty if the study does not give it.
  std::string parameters_key;
  std::string offset_key;
};

struct GeneratorTransport {
  using Take = std::function<void(GeneratorReply)>;

  /// The name of its GeneratorEntry.
  std::string entry{};
  /// What messages call the user's code.
  std::string title{};
  /// See Generator::key.
  std::string key{};
  /// Runs the code, and hands its reply to `take`, which may throw. Throws FitError for no reply.
  std::function<void(Seed, const Take& take)> ask{};
  std::vector<std::filesystem::path> watched_files{};
  /// See GeneratorDetails.
  std::string origin{};
  std::vector<std::string> technical_keys{};
};

/// Draws the first replicate at once, because only its reply tells what the columns are called.
/// The generator throws StartError whenever the code gives no usable data.
std::shared_ptr<const Generator> own_generator(Options& data, const GeneratorContext& context,
                                               OwnGeneratorOptions options,
                                               GeneratorTransport transport);

}  // namespace hdsim
