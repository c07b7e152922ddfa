#pragma once

#include <functional>
#include <string>
#include <type_traits>
#include <vector>

#include "engine/registry/method_traits.h"
#include "engine/registry/option_binder.h"
#include "methods/loco/path_pair.h"

namespace hdsim {

/// The families whose response is one number. A method that fits survival times adds Family::cox.
inline std::vector<Family> every_family() {
  return {Family::gaussian, Family::binomial, Family::poisson};
}

/// All that hdsim knows of a method. define_method fills in `options` and `configure`.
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
  /// What a fit tells its user when it has tested many columns, as the line of a Note.
  std::string many_tests_caution{};
  std::vector<OptionDescription> options{};
  std::function<Method(Options&, const MethodContext&)> configure{};
  /// The registry refuses data that have any other part, and gives a dense `x` to a method that
  /// does not take columns.
  Takes takes{};
  /// What a report says that the method is, if that is not told by its citation.
  std::string origin{};
  /// How many times as wide as the data its own matrices are, for the guard on memory.
  double memory_width = 1;
  /// Whether, with these options, its results change with the units of the columns.
  std::function<bool(Options&)> depends_on_units{};
  /// The paths behind a result, for the report of a fit.
  std::function<std::vector<PathPair>(const Dataset&, Options&, const Result&)> path_pairs{};
  /// The method's estimates are those of one model, which can therefore predict.
  bool fits_one_model = false;
  /// The method holds only a block of its columns at a time, so genotypes stay packed.
  bool reads_packed = false;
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
    if (method.hypotheses.empty()) method.hypotheses = reader.hypotheses_read();
    return method;
  };
  return entry;
}

}  // namespace hdsim
