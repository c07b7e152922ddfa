#pragma once

#include <boost/random/mersenne_twister.hpp>

#include "methods/core/dataset.h"
#include "methods/core/seed.h"

namespace hdsim {

/// One random stream. Boost's distributions give the same draws on every standard library.
class Random {
 public:
  explicit Random(Seed seed) : engine_(seed.value()) {}

  double uniform();
  double normal();
  /// Filled column by column.
  Matrix normals(Index rows, Index columns);
  double gamma(double shape);
  /// Throws InputError for a mean whose counts a double cannot hold exactly.
  double poisson(double mean);
  /// One of 0, ..., count - 1.
  Index below(Index count);
  Indices permutation(Index count);

 private:
  boost::random::mt19937_64 engine_;
};

}  // namespace hdsim
