#pragma once

// Runs the sampler on a response of any family, each of which it makes a weighted linear model.

#include <vector>

#include "methods/bayesian/bayesian.h"
#include "methods/bayesian/slab_columns.h"

namespace hdsim {

inline constexpr Index kSlabChains = 4;

struct SlabDraw {
  /// Among the SlabColumns, with the fixed ones first.
  Indices members{};
  Vector coefficients{};
  double g = 0;
};

/// `sweeps` draws from each chain in turn.
std::vector<SlabDraw> draw_slab_models(const Dataset& data, const Design& design,
                                       const SlabColumns& columns, SlabNoise noise, Index sweeps,
                                       Seed seed);

}  // namespace hdsim
