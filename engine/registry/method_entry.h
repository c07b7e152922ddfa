#pragma once

#include <functional>
#include <string>
#include <type_traits>
#include <vector>

#include "engine/registry/method_traits.h"
#include "engine/registry/option_binder.h"

namespace hdsim {

inline std::vector<Family> every_family() {
  return {Family::gaussian, Family::binomial, Family::poisson};
}

/// All that hdsim knows of a method. define_method fills in the last two members.
struct MethodEntry {
  std::string name{};
  /// What reports call it. Empty means its name.
  std::string title{};
  /// Reports cite whatever stands in brackets at its end.
  std::string summary{};
  /// The responses that it fits. A method for graphs alone has none.
  std::vector<Family> families{};
  bool graphs = false;
  /// Raised whenever its numbers move, so that a store never mixes two kinds of result.
  int revision = 1;
  MethodTraits traits{};
  /// Unless this is set, the registry reads `offset` and `forced` into the Dataset for it.
  bool reads_covariates_itself = false;
  /// What a fit tells its user when it has tested many columns.
  std::string many_tests_caution{};
  std::vector<OptionDescription> options{};
  std::function<Method(Options&, const MethodContext&)> configure{};
};

/// Completes an entry. `declare(OptionBinder&, Settings&)` binds each option to its member. `run`
/// is the method itself, `Result(const Dataset&, const Settings&, Seed)`. One that needs more can
/// be `Method(const Settings&, Options&, const MethodContext&)`, which is called once for each
/// cell.
template <typename Settings, typename Declare, typename Run>
MethodEntry define_method(MethodEntry entry, Declare declare, Run run) {
  Settings defaults{};
  OptionBinder describer;
  declare(describer, defaults);
  entry.options = describer.descriptions();
  entry.configure = [declare, run](Options& table, const MethodContext& context) {
    Settings settings{};
    OptionBinder reader(table, context);
    declare(reader, settings);
    Method method;
    if constexpr (std::is_invocable_v<Run, const Dataset&, const Settings&, Seed>) {
      method.run = [run, settings](const Dataset& data, RunContext& own) {
        return run(data, settings, own.seed);
      };
    } else {
      method = run(settings, table, context);
    }
    method.hypotheses = reader.hypotheses_read();
    return method;
  };
  return entry;
}

}  // namespace hdsim
