#pragma once

#include <vector>

#include "methods/data/curvature.h"
#include "methods/solvers/path_solver.h"
#include "methods/solvers/violation_search.h"

namespace hdsim {

/// SCAD and MCP by coordinate descent (Breheny and Huang 2011). For a GLM the concavity is
/// relative to each column's curvature, as in their adaptive rescaling.
class ConcaveSolver final : public PathSolver {
 public:
  ConcaveSolver(Subdesign& subdesign, PenalisedProblem problem);

  double lambda_max() override { return lambda_max_; }
  bool solve(double lambda) override;
  [[nodiscard]] SparseFit fit() const override { return last_fit_; }

 private:
  [[nodiscard]] double threshold(double value, double lambda) const;
  double sweep(double lambda);
  void newton_step(double lambda);
  bool admit_violators(double lambda);

  Subdesign* subdesign_;
  PenalisedProblem problem_;
  ViolationSearch search_;
  double concavity_;
  double lambda_max_ = 0;
  double null_deviance_ = 0;
  double tolerance_ = 0;
  bool ended_ = false;
  bool crawling_ = false;
  SparseFit working_;  // In column order, zeros included.
  SparseFit last_fit_;
  Vector predictor_, residual_, weighted_;
  Curvature curvature_;
};

}  // namespace hdsim
