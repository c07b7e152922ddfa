#pragma once

#include <vector>

#include "methods/core/dataset.h"
#include "methods/loco/path_norm.h"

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
  Vector last_, present_;
  Index used_ = 0;
  double last_lambda_ = kMissing;
};

}  // namespace hdsim
