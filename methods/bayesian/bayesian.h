#pragma once

// Methods that give each column a probability of being in the model, and that report a set of
// columns where the data cannot say which of them has the effect.

#include <optional>

#include "methods/core/dataset.h"
#include "methods/core/result.h"
#include "methods/core/seed.h"

namespace hdsim {

enum class ErrorRate { family_wise, false_discovery };
enum class SlabNoise { student, normal };

struct SpikeSlabOptions {
  /// Of a Gaussian response. The other families ignore it.
  SlabNoise noise = SlabNoise::student;
  /// The sweeps that each of the four chains keeps. By default 400, or 2,000 for a binary response.
  std::optional<Index> sweeps{};
  /// The posterior chance of any false discovery, or their expected share, is at most `level`.
  ErrorRate rate = ErrorRate::family_wise;
  double level = 0.05;
  double confidence = 0.95;
};

/// Draws models from a spike-and-slab posterior (George and McCulloch 1997). Estimates and
/// intervals average over those models, in which a column that is left out has the coefficient 0.
Result spike_slab(const Dataset& data, const SpikeSlabOptions& options, Seed seed);

struct SusieOptions {
  /// The most signals that the model can hold.
  Index effects = 10;
  /// The probability that a credible set holds its effect's column.
  double coverage = 0.95;
  /// A set is reported only if all its columns have correlations of at least this size.
  double purity = 0.5;
  /// Of each effect, as a share of the response's variance. It is the start if it is estimated.
  double prior_variance = 0.2;
  bool estimate_prior_variance = true;
  /// The fit stops when a round raises the evidence's lower bound by less than this.
  double tolerance = 1e-3;
  Index iterations = 100;
};

/// The sum of single effects (Wang, Sarkar, Carbonetto and Stephens 2020). Gaussian response only.
Result susie(const Dataset& data, const SusieOptions& options);

}  // namespace hdsim
