#include "methods/data/correlated_columns.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "methods/core/seed.h"
#include "methods/data/design.h"
#include "methods/kernels/kernels.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

constexpr Index kSketchLength = 128;
// A sketch's correlation of 0.8 has a standard deviation of about 0.03.
constexpr double kSketchError = 0.15;

/// Adds each row, with a random sign, to one of a few sums, which keeps its angles with others.
/// Short columns stand for themselves.
class ColumnSketcher {
 public:
  explicit ColumnSketcher(const Columns& x) : x_(&x), signs_(exact() ? 0 : x.rows()) {
    const Seed seed = Seed().with("sketch");
    for (Index i = 0; i < signs_.size(); ++i) {
      const std::uint64_t bits = seed.with(i).value();
      signs_[i] = bits % 2 == 0 ? 1 : -1;
      sums_.push_back(static_cast<Index>(bits / 2 % kSketchLength));
    }
  }

  [[nodiscard]] bool exact() const { return x_->rows() <= 2 * kSketchLength; }

  /// Each has length 1, or 0 for a constant column.
  [[nodiscard]] Matrix sketches(const Indices& columns) const {
    Matrix all = Matrix::Zero(exact() ? x_->rows() : kSketchLength, std::ssize(columns));
    Vector column(x_->rows());
    for (Index k = 0; k < all.cols(); ++k) {
      x_->read(columns[k], column.data());
      standardise(column);
      if (exact()) all.col(k) = column;
      for (Index i = 0; i < signs_.size(); ++i) all(sums_[i], k) += signs_[i] * column[i];
      all.col(k).normalize();
    }
    return all;
  }

 private:
  const Columns* x_;
  Vector signs_;
  Indices sums_;
};

/// The size of a correlation, and its column.
using Closeness = std::vector<std::pair<double, Index>>;

void keep_closest(Closeness& found, Index count) {
  std::ranges::sort(found, std::greater());
  found.resize(std::min(std::ssize(found), count));
}

void measure_exactly(const Columns& x, Index column, Closeness& found) {
  if (found.empty()) return;
  const Vector own = standardised_column(x, column);
  for (auto& [size, k] : found) {
    const Vector other = standardised_column(x, k);
    size = std::abs(own.dot(other)) / static_cast<double>(x.rows());
  }
}

}  // namespace

std::vector<Indices> correlated_columns(const Columns& x, const Indices& columns, double least,
                                        Index most) {
  constexpr Index kBlock = 256;
  const ColumnSketcher sketcher(x);
  const Matrix own = sketcher.sketches(columns);
  const double floor = sketcher.exact() ? least : least - kSketchError;
  std::vector<Closeness> found(columns.size());
  for (Index first = 0; first < x.count(); first += kBlock) {
    check_cancelled();
    Indices block = first_indices(std::min(kBlock, x.count() - first));
    for (Index& j : block) j += first;
    const Matrix sizes = cross_product(sketcher.sketches(block), own).cwiseAbs();
    for (Index d = 0; d < sizes.cols(); ++d) {
      for (Index k = 0; k < sizes.rows(); ++k) {
        if (sizes(k, d) >= floor && block[k] != columns[d])
          found[d].emplace_back(sizes(k, d), block[k]);
      }
      keep_closest(found[d], 2 * most);
    }
  }
  std::vector<Indices> closest(columns.size());
  for (std::size_t d = 0; d < columns.size(); ++d) {
    if (!sketcher.exact()) measure_exactly(x, columns[d], found[d]);
    keep_closest(found[d], most);
    for (const auto& [size, k] : found[d]) {
      if (size >= least) closest[d].push_back(k);
    }
  }
  return closest;
}

}  // namespace hdsim
