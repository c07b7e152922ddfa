#pragma once

// What SPARES and SSGLM share: select on some rows, run partial regressions on the others, average
// over resamples, and take the variance from the infinitesimal jackknife.

#include <functional>

#include "methods/core/result.h"
#include "methods/core/seed.h"
#include "methods/solvers/column_tiles.h"
#include "methods/splitting/splitting_options.h"

namespace hdsim {

struct SmoothingScheme {
  Index resamples = 0;
  Index drawn = 0;  ///< Rows, or clusters if the data have them.
  bool with_replacement = false;
  /// Without one, the response is centred once on all rows.
  bool intercept = true;
  /// The default cap on the selection, given the number of distinct estimation rows.
  std::function<Index(Index)> default_limit{};
  Variance variance = Variance::delta;
  Average average = Average::mean;
  /// variance = jackknife_factor * sum of squared covariances - correction_factor * spread / B
  double jackknife_factor = 1;
  double correction_factor = 0;
  /// Calibrates each variance, and takes a t reference.
  bool calibrated = false;
  /// How much of Firth's penalty the partial fits of a binary response take.
  double firth_share = 0;
  /// Estimates and their errors are divided by 1 plus this times the mean size of a selection.
  double excess_per_column = 0;
  /// Columns are estimated in blocks of about this many entries, which bounds the memory.
  Index entries_of_block = kEntriesOfBlock;
};

Result smooth(const Dataset& data, const SmoothingScheme& scheme, const SelectorOptions& options,
              const InferenceOptions& inference, Seed seed);

}  // namespace hdsim
