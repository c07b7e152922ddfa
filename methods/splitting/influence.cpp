#include "methods/splitting/influence.h"

#include <algorithm>
#include <cmath>

#include "methods/kernels/kernels.h"
#include "support/base/parallel.h"

namespace hdsim {

Influence::Influence(Index rows, Index estimates)
    : origin_(Vector::Zero(estimates)),
      used_(origin_),
      sums_(origin_),
      squares_(origin_),
      products_(Matrix::Zero(rows, estimates)),
      count_sums_(Vector::Zero(rows)),
      skipped_count_sums_(estimates) {}

void Influence::add(const Matrix& counts, Matrix estimates) {
  // Fixed, so that sums do not depend on the number of threads.
  constexpr Index kChunk = 32;
  count_sums_ += counts.rowwise().sum();
  parallel_for((estimates.rows() + kChunk - 1) / kChunk, [&](Index chunk, int) {
    const Index first = chunk * kChunk;
    const Index size = std::min(kChunk, estimates.rows() - first);
    for (Index b = 0; b < estimates.cols(); ++b) {
      for (Index k = first; k < first + size; ++k) {
        double& value = estimates(k, b);
        if (std::isnan(value)) {
          if (skipped_count_sums_[k].size() == 0) skipped_count_sums_[k].setZero(counts.rows());
          skipped_count_sums_[k] += counts.col(b);
          value = 0;
          continue;
        }
        if (used_[k]++ == 0) origin_[k] = value;
        value -= origin_[k];
        sums_[k] += value;
        squares_[k] += value * value;
      }
    }
    add_outer_product(counts, estimates.middleRows(first, size), products_.middleCols(first, size));
  });
}

double Influence::spread(Index k) const {
  const double shift = sums_[k] / used_[k];
  return std::max(0.0, squares_[k] / used_[k] - shift * shift);
}

double Influence::largest_count_shift(Index k) const {
  if (skipped_count_sums_[k].size() == 0) return 0;
  return (count_sums_ - skipped_count_sums_[k]).cwiseAbs().maxCoeff() / used_[k];
}

Vector Influence::covariances(Index k) const {
  Vector count_sums = count_sums_;
  if (skipped_count_sums_[k].size() > 0) count_sums -= skipped_count_sums_[k];
  return (products_.col(k) - sums_[k] / used_[k] * count_sums) / used_[k];
}

}  // namespace hdsim
