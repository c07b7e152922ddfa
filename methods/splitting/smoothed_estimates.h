#pragma once

#include <optional>

#include "methods/core/wald.h"
#include "methods/splitting/resamples.h"

namespace hdsim {

/// Turns the sums over resamples into estimates, with the variance that the scheme asks for. All
/// that it is given must outlive it.
class SmoothedEstimates {
 public:
  /// A calibrated scheme learns from the `reference` columns, which are among the single ones.
  /// Any other takes `df` as its degrees of freedom.
  SmoothedEstimates(const Design& design, const Response& response, const SmoothingScheme& scheme,
                    const EstimateLayout& layout, const ResampleSums& sums,
                    const Indices& reference, double df);

  /// The estimates of other columns from the same resamples, with this one's calibration.
  [[nodiscard]] SmoothedEstimates for_block(const EstimateLayout& layout,
                                            const ResampleSums& sums) const;

  /// The intercept or a single column, by its place in the layout.
  [[nodiscard]] JointEstimate single(Index k) const;
  [[nodiscard]] std::vector<JointEstimate> joint_sets() const;
  /// Adds, for each estimate, how much of its variance is Monte Carlo noise.
  void add_noise_shares(std::vector<double>& shares) const;
  /// Tells the typical one of those shares, if there are any.
  [[nodiscard]] std::optional<Note> monte_carlo_note(const std::vector<double>& shares) const;

 private:
  [[nodiscard]] Matrix spread(Index first, Index size) const;
  [[nodiscard]] JointEstimate summarise(Index first, Index size) const;
  [[nodiscard]] JointEstimate deflated(JointEstimate joint) const;
  [[nodiscard]] bool needs_certain_rows(Index k) const;
  [[nodiscard]] bool is_rounding_error(double variance, Index k) const;
  [[nodiscard]] VarianceParts variance_parts(Index first, Matrix jackknife) const;

  const Design* design_;
  const Response* response_;
  const SmoothingScheme* scheme_;
  const EstimateLayout* layout_;
  const ResampleSums* sums_;
  double df_;
  std::optional<Calibration> calibration_;
};

}  // namespace hdsim
