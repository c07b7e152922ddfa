#pragma once

#include <type_traits>

#include "methods/core/identical_columns.h"
#include "methods/core/seed.h"

namespace hdsim {

/// Makes a method test identical columns as one. `run` takes the data, its settings and a seed.
/// The settings are InferenceOptions, or hold them as `inference` or `debiasing.inference`, or ask
/// only about every column.
template <typename Run>
auto identical_columns_as_one(Run run) {
  return
      [run]<typename Settings>(const Dataset& data, const Settings& settings, Seed seed) -> Result {
        Settings own = settings;
        InferenceOptions every_column;
        InferenceOptions* inference = &every_column;
        if constexpr (std::is_same_v<Settings, InferenceOptions>) {
          inference = &own;
        } else if constexpr (requires { own.inference; }) {
          inference = &own.inference;
        } else if constexpr (requires { own.debiasing.inference; }) {
          inference = &own.debiasing.inference;
        }
        return test_identical_columns_as_one(
            data, InferenceOptions(*inference),
            [&](const Dataset& distinct, const InferenceOptions& asked) {
              *inference = asked;
              return run(distinct, own, seed);
            });
      };
}

}  // namespace hdsim
