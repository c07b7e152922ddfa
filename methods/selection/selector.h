#pragma once

#include <string>

#include "methods/core/seed.h"
#include "methods/selection/selector_options.h"
#include "methods/solvers/path_solver.h"

namespace hdsim {

/// Any selector, tuned to one data set and ready for its resamples. Threads may share it.
class Selector {
 public:
  Selector(const Dataset& data, const Design& design, SelectorOptions options, Seed seed);

  /// The forced columns, then at most `limit` chosen on the subsample's rows.
  [[nodiscard]] Indices select(Subsample& subsample, Index limit, Seed seed) const;

  [[nodiscard]] const std::string& note() const { return note_; }

 private:
  [[nodiscard]] SparseFit penalised_fit(Subsample& subsample, const PenalisedProblem& part,
                                        Index limit, Seed seed) const;
  [[nodiscard]] std::vector<double> scores(Subsample& subsample, Index limit, Seed seed) const;

  SelectorOptions options_;
  PenalisedProblem problem_;
  SparseFit tuned_;  // The fit to all rows, where every resample's fit starts.
  std::string note_;
};

}  // namespace hdsim
