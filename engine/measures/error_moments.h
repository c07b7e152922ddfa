#pragma once

namespace hdsim {

/// The moments, over replicates, of a term's error (estimate - truth) and of its standard error.
struct ErrorMoments {
  void add(double error, double se);
  [[nodiscard]] ErrorMoments without(double error, double se) const;

  double count = 0;
  double mean = 0;
  double squares = 0;  // The squares are taken about the mean.
  double se_count = 0;
  double se_squares = 0;
};

}  // namespace hdsim
