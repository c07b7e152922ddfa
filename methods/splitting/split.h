#pragma once

#include "methods/core/dataset.h"
#include "methods/core/seed.h"

namespace hdsim {

struct Split {
  Indices estimation_rows{};  ///< Distinct and ascending.
  Vector counts{};            ///< How often each of those was drawn.
  Indices selection_rows{};   ///< Those never drawn.
};

Split draw_split(Index rows, Index drawn, bool with_replacement, Seed seed);

/// Throws InputError if either part, or the rarer class, is too small for a fit.
void validate_split(const Dataset& data, Index drawn);

}  // namespace hdsim
