#pragma once

// From the sampler's draws to the columns, and the sets of columns, that can be reported.

#include <cstdint>
#include <vector>

#include "methods/bayesian/slab_chains.h"

namespace hdsim {

/// The draws in which something holds, as one bit for each.
class DrawSet {
 public:
  explicit DrawSet(Index sweeps = 0);

  void add(Index draw);
  DrawSet& operator|=(const DrawSet& other);
  DrawSet& operator&=(const DrawSet& other);

  [[nodiscard]] bool empty() const { return words_.empty(); }
  [[nodiscard]] double share() const { return shares().mean(); }
  /// The share of each chain's draws.
  [[nodiscard]] Eigen::Array<double, kSlabChains, 1> shares() const;
  [[nodiscard]] double share_also_in(const DrawSet& other) const;
  /// The Monte Carlo standard error of share(), from the spread between the chains.
  [[nodiscard]] double error() const;
  /// The chance that it does not hold, raised by that error, which is cautious where chains differ.
  [[nodiscard]] double guarded_miss() const { return 1 - share() + error(); }

 private:
  Index sweeps_;
  std::vector<std::uint64_t> words_;  // Each chain begins a new word.
};

/// For each column the draws that hold it; empty() if none does, or if the column is a fixed one.
std::vector<DrawSet> inclusions(const SlabColumns& columns, const std::vector<SlabDraw>& draws);

/// The columns that can be named singly, most probable first. None is one of identical columns.
Indices single_discoveries(const SlabColumns& columns, const std::vector<DrawSet>& included,
                           ErrorRate rate, double level);

/// Disjoint sets that each hold a signal, and are as many and as small as the error rate allows.
/// This is a greedy form of the programme of Spector and Janson (2023).
std::vector<Indices> set_discoveries(const SlabColumns& columns,
                                     const std::vector<DrawSet>& included, ErrorRate rate,
                                     double level);

}  // namespace hdsim
