#include "methods/kernels/inverse_factor.h"

#include <algorithm>
#include <cmath>

#include "methods/kernels/kernel_blocks.h"
#include "methods/kernels/kernels.h"
#include "support/base/execution.h"

namespace hdsim {

template <typename Real>
BasicInverseFactor<Real> BasicInverseFactor<Real>::of(const MatrixOf<Real>& symmetric) {
  BasicInverseFactor factor;
  for (Index j = 0; j < symmetric.cols(); ++j) {
    check_cancelled();
    if (!factor.append(symmetric.col(j).data(), symmetric(j, j), 1e-12 * std::abs(symmetric(j, j))))
      break;
  }
  return factor;
}

template <typename Real>
void BasicInverseFactor<Real>::open_group() {
  // remove() reads one entry past a row's last pack.
  const Index length = size_ + kGroup<Real> + kLanesOf<Real>;
  if (length > rows_.rows()) {
    // Rows a power of two apart would evict one another from the cache.
    const Index capacity = 2 * rows_.rows() + 3 * kGroup<Real>;
    rows_.conservativeResize(capacity, capacity);
    given_.setZero(capacity);
    half_.setZero(capacity);
    full_.setZero(capacity);
  }
  rows_.block(0, size_, length, kGroup<Real>).setZero();
}

template <typename Real>
void BasicInverseFactor<Real>::apply(const Real* b) {
  if (size_ == 0) return;
  std::copy_n(b, size_, given_.data());
  store(given_.data() + size_, PackOf<Real>{});
  const Index stride = rows_.rows();
  for (Index first = 0; first < size_; first += kGroup<Real>) {
    const auto row = [start = &rows_(0, first), stride](Index k) { return start + k * stride; };
    const Index length = padded<Real>(std::min(first + kGroup<Real>, size_));
    dot_group<Real>(row, given_.data(), length, 1, &half_[first]);
    full_.template segment<kGroup<Real>>(first).setZero();
    add_group<Real>(row, &half_[first], length, full_.data());
  }
}

template <typename Real>
void BasicInverseFactor<Real>::extend_solution(const Real* b, Real* x) const {
  const auto row = rows_.col(size_ - 1).head(size_);
  x[size_ - 1] = 0;
  Eigen::Map<VectorOf<Real>>(x, size_) += row.dot(Eigen::Map<const VectorOf<Real>>(b, size_)) * row;
}

template <typename Real>
bool BasicInverseFactor<Real>::append(const Real* cross, double diagonal, double least_pivot) {
  if (size_ % kGroup<Real> == 0) open_group();
  apply(cross);
  const Index length = padded<Real>(size_);
  const double pivot = diagonal - dot(half_.data(), half_.data(), length);
  if (!(pivot > least_pivot)) return false;
  const auto scale = static_cast<Real>(1 / std::sqrt(pivot));
  Real* row = &rows_(0, size_);
  for (Index k = 0; k < length; k += kLanesOf<Real>) store(row + k, -scale * load(&full_[k]));
  row[size_++] = scale;
  return true;
}

// Rotations gather the variable's column of M into one row, which is then discarded. Each later row
// moves up a place, and its entries past `position` move down one.
template <typename Real>
void BasicInverseFactor<Real>::remove(Index position) {
  using Packed = PackOf<Real>;
  constexpr Index kWidth = kLanesOf<Real>;
  Real* gathered = full_.data();
  std::copy_n(&rows_(0, position), position, gathered);
  std::fill(gathered + position, gathered + padded<Real>(size_), Real{0});
  const Index boundary = position / kWidth * kWidth;
  Packed places{};
  for (Index lane = 0; lane < kWidth; ++lane) places[lane] = static_cast<Real>(lane);
  const auto stays = places < static_cast<Real>(position - boundary);
  double length = rows_(position, position);
  double squared_length = length * length;
  for (Index i = position + 1; i < size_; ++i) {
    const Real* row = &rows_(0, i);
    Real* target = &rows_(0, i - 1);
    const double entry = row[position];
    squared_length += entry * entry;
    const double next_length = std::sqrt(squared_length);
    const auto cosine = static_cast<Real>(length / next_length);
    const auto sine = static_cast<Real>(entry / next_length);
    length = next_length;
    const auto rotate = [&](Index k, Packed own) {
      const Packed other = load(gathered + k);
      store(target + k, cosine * own - sine * other);
      store(gathered + k, cosine * other + sine * own);
    };
    for (Index k = 0; k < boundary; k += kWidth) rotate(k, load(row + k));
    rotate(boundary, stays ? load(row + boundary) : load(row + boundary + 1));
    for (Index k = boundary + kWidth; k < i; k += kWidth) rotate(k, load(row + k + 1));
  }
  --size_;
  std::fill_n(&rows_(0, size_), size_ + 1, Real{0});
}

template <typename Real>
void BasicInverseFactor<Real>::solve(const Real* b, Real* x) {
  apply(b);
  std::copy_n(full_.data(), size_, x);
}

template <typename Real>
Matrix BasicInverseFactor<Real>::lower() const {
  Matrix factor = Matrix::Zero(size_, size_);
  for (Index i = 0; i < size_; ++i) {
    for (Index k = 0; k <= i; ++k) factor(i, k) = rows_(k, i);
  }
  return factor;
}

template <typename Real>
Matrix BasicInverseFactor<Real>::inverse() const {
  const Matrix factor = lower();
  return cross_product(factor, factor);
}

template <typename Real>
double BasicInverseFactor<Real>::log_determinant() const {
  double sum = 0;
  for (Index i = 0; i < size_; ++i) sum -= 2 * std::log(rows_(i, i));
  return sum;
}

template class BasicInverseFactor<double>;
template class BasicInverseFactor<float>;

bool append_weighted(InverseFactor& factor, ColumnList earlier, const double* column,
                     const Vector& weights, double least_pivot, Vector& weighted, Vector& cross) {
  check_cancelled();
  weighted = weights.cwiseProduct(Eigen::Map<const Vector>(column, weights.size()));
  dots(earlier, weighted.data(), weights.size(), 1, cross.data());
  const double diagonal = dot(column, weighted.data(), weights.size());
  return factor.append(cross.data(), diagonal, least_pivot * diagonal);
}

}  // namespace hdsim
