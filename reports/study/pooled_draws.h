#pragma once

// One measure over several draws of the coefficients.

#include <vector>

#include "engine/measures/measured.h"

namespace hdsim {

/// The swept key that gives a study several draws.
inline constexpr const char* kDrawKey = "data.truth_seed";

struct DrawSpread {
  Index draws = 1;
  /// The standard deviation between draws, beyond what Monte Carlo error accounts for.
  double sd = 0;
  double least = kMissing;
  double greatest = kMissing;
};

struct PooledDraws {
  /// The mean over all replicates. Its error is the Monte Carlo error for these draws.
  Measured mean{};
  DrawSpread spread{};
};

/// `draws` is not empty. A single draw is returned as it is.
PooledDraws pool_draws(const std::vector<Measured>& draws);

}  // namespace hdsim
