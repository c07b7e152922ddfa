#pragma once

#include <string>

#include "methods/core/seed.h"
#include "methods/selection/selector_options.h"
#include "methods/solvers/cross_validation.h"
#include "methods/solvers/path_solver.h"

namespace hdsim {

/// Any selector, tuned to one data set and ready for its resamples. Threads may share it.
class Selector {
 public:
  Selector(const Dataset& data, const Design& design, SelectorOptions options, Seed seed);

  /// The forced columns, then at most `limit` chosen on the subdesign's rows.
  [[nodiscard]] Indices select(Subdesign& subdesign, Index limit, Seed seed) const;

  /// Adds to a result how the penalty was chosen.
  void tell(Result& result) const { tuned_.tell(result); }

 private:
  [[nodiscard]] SparseFit penalised_fit(Subdesign& subdesign, const PenalisedProblem& part,
                                        Index limit, Seed seed) const;
  [[nodiscard]] std::vector<double> scores(Subdesign& subdesign, Index limit, Seed seed) const;

  SelectorOptions options_;
  PenalisedProblem problem_;
  TunedFit tuned_;  // The fit to all rows, where every resample's fit starts.
};

}  // namespace hdsim
