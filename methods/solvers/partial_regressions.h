#pragma once

// For each column j, its maximum-likelihood coefficient in the regression on j and a selected set:
// equation 3 of Fei, Zhu, Banerjee and Li (2019), and of Fei and Li (2021).

#include <vector>

#include "methods/solvers/column_tiles.h"
#include "methods/solvers/glm.h"

namespace hdsim {

/// Entries follow the columns of the tiles.
struct PartialFits {
  Vector estimates{};  ///< On the original scale; NaN, with a flag, where none exists.
  std::vector<Flags> flags{};
  double intercept = kMissing;  ///< Of the selected model.
  Flags intercept_flags{};
  Vector deviances{};        ///< If asked for. Zero where the column separates the classes.
  Vector standard_errors{};  ///< Gaussian only, if deviances are asked for.
  /// If asked for, the model-based variances. Outside the Gaussian family they take the selected
  /// model's weights.
  Vector variances{};
  Index rank = 0;  ///< Of the selected model, with its intercept.
};

PartialFits partial_regressions(const Regression& regression, const Indices& selected,
                                const ColumnTiles& tiles, bool with_deviances = false);

/// The same for several samples, each with its own selection, in one pass over the tiles.
std::vector<PartialFits> partial_regressions(const std::vector<Regression>& regressions,
                                             const std::vector<Indices>& selections,
                                             const ColumnTiles& tiles, bool with_variances = false);

}  // namespace hdsim
