#pragma once

#include <vector>

#include "methods/loco/path_norm.h"
#include "methods/solvers/path_solver.h"

namespace hdsim {

/// Exact norms of a piecewise-linear difference, given knot by knot (Cao 2020, appendix A.1).
class PathIntegral {
 public:
  PathIntegral(const std::vector<PathNorm>& norms, Index size);

  /// Knots come in order. A difference may be longer than the last; what is new was zero before.
  void add(double lambda, const Eigen::Ref<const Vector>& difference);

  /// One value for each norm.
  [[nodiscard]] std::vector<double> values() const;

 private:
  const std::vector<PathNorm>* norms_;
  Matrix integrals_;
  Vector last_;
  double last_lambda_ = kMissing;
};

/// The norms of full - other, from the first knot of `other` down. Above that they must agree.
std::vector<double> path_distance(const Path& full, const Path& other,
                                  const std::vector<PathNorm>& norms, Index columns);

}  // namespace hdsim
