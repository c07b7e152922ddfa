#pragma once

#include <cstdint>
#include <limits>
#include <optional>

#include "methods/core/seed.h"
#include "scenarios/generators/generator.h"
#include "support/values/options.h"

namespace hdsim {

/// The seed of all that is drawn once for every replicate: "truth_seed", or else the study's. It
/// records whether anything drew on it, since two runs share a truth only if they then share it.
class TruthSeed {
 public:
  TruthSeed(Options& data, const GeneratorContext& context)
      : given_(data.integer("truth_seed", 0, std::numeric_limits<Index>::max())),
        seed_(given_ ? Seed(*given_) : context.study_seed) {}

  [[nodiscard]] Seed use() {
    used_ = true;
    return seed_;
  }
  void tell(GeneratorDetails& details) const {
    details.draws_truth_once = used_;
    details.truth_seed = given_;
  }

 private:
  std::optional<std::int64_t> given_;
  Seed seed_;
  bool used_ = false;
};

}  // namespace hdsim
