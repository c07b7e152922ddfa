#pragma once

// The two paths whose distance is a LOCO statistic, for drawing (Cao 2020, Figures 1.1 and A.1).

#include <string>
#include <vector>

#include "methods/core/dataset.h"

namespace hdsim {

/// A standardised coefficient at each penalty of a PathPair.
struct CoefficientPaths {
  std::string name{};
  std::vector<double> full{};
  std::vector<double> reduced{};
  /// Between the two. These areas sum to T(1,1).
  double area = 0;
};

struct PathPair {
  std::string left_out{};
  /// The knots of both paths, falling. Between them every coefficient is taken to be linear.
  std::vector<double> lambdas{};
  /// The coefficients that are not zero throughout, with the largest area first.
  std::vector<CoefficientPaths> coefficients{};
};

/// For each of the `left_out` columns, the path with all columns and the path without that one.
std::vector<PathPair> path_pairs(const Dataset& data, const Indices& left_out, double mixing);

}  // namespace hdsim
