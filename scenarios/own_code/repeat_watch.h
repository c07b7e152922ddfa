#pragma once

#include <cstdint>
#include <mutex>
#include <string>
#include <unordered_map>

#include "scenarios/generators/generator.h"

namespace hdsim {

/// Notices a generator that sets a seed of its own, so that its replicates are not independent.
class RepeatWatch {
 public:
  /// Throws InputError if every seed has given the same data, and adds a warning to the sample for
  /// any lesser repeat. Several threads may call it at once.
  void check(Seed seed, const std::string& random_state, Sample& sample);

 private:
  using FirstSeeds = std::unordered_map<std::size_t, std::uint64_t>;

  bool repeats_noise(Seed seed, const Sample& sample);

  std::mutex mutex_;
  FirstSeeds data_;
  FirstSeeds states_;
  Index repeats_ = 0;
  Seed noise_seed_;
  Vector noise_;
};

}  // namespace hdsim
