#include "methods/core/inverse_factor.h"

#include <algorithm>
#include <cmath>

#include "methods/core/kernels.h"

namespace hdsim {
namespace {

constexpr Index kRowBlock = 8;

}  // namespace

InverseFactor InverseFactor::of(const Matrix& symmetric) {
  InverseFactor factor;
  for (Index j = 0; j < symmetric.cols(); ++j) {
    if (!factor.append(symmetric.col(j).data(), symmetric(j, j), 1e-12 * std::abs(symmetric(j, j))))
      break;
  }
  return factor;
}

void InverseFactor::reserve(Index variables) {
  if (variables <= rows_.cols()) return;
  // An odd number of cache lines per row keeps the rows from evicting one another.
  const Index capacity = 2 * rows_.cols() + 24;
  Matrix grown = Matrix::Zero(capacity, capacity);
  grown.topLeftCorner(size_, size_) = rows_.topLeftCorner(size_, size_);
  rows_.swap(grown);
  row_starts_.resize(capacity);
  for (Index i = 0; i < capacity; ++i) row_starts_[i] = rows_.col(i).data();
  given_.setZero(capacity);
  half_.setZero(capacity);
  full_.setZero(capacity);
}

void InverseFactor::apply(const double* b) {
  std::copy_n(b, size_, given_.data());
  std::fill(given_.data() + size_, given_.data() + padded(size_), 0.0);
  std::fill_n(full_.data(), padded(size_), 0.0);
  for (Index first = 0; first < size_; first += kRowBlock) {
    const ColumnList rows =
        ColumnList(row_starts_).subspan(first, std::min(kRowBlock, size_ - first));
    const Index length = padded(first + std::ssize(rows));
    dots(rows, given_.data(), length, 1, &half_[first]);
    add_combination(rows, &half_[first], length, full_.data());
  }
}

void InverseFactor::extend_solution(const double* b, double* x) const {
  const auto row = rows_.col(size_ - 1).head(size_);
  x[size_ - 1] = 0;
  Eigen::Map<Vector>(x, size_) += row.dot(Eigen::Map<const Vector>(b, size_)) * row;
}

bool InverseFactor::append(const double* cross, double diagonal, double least_pivot) {
  reserve(size_ + 1);
  apply(cross);
  const double pivot = diagonal - half_.head(size_).squaredNorm();
  if (!(pivot > least_pivot)) return false;
  const double scale = 1 / std::sqrt(pivot);
  auto row = rows_.col(size_);
  row.head(size_) = -scale * full_.head(size_);
  row[size_] = scale;
  ++size_;
  return true;
}

// Rotations gather the variable's column of M into one row, which is then discarded.
void InverseFactor::remove(Index position) {
  double* gathered = full_.data();
  double* rotated = half_.data();
  std::copy_n(row_starts_[position], padded(size_), gathered);
  double squared_length = gathered[position] * gathered[position];
  double length = gathered[position];
  for (Index i = position + 1; i < size_; ++i) {
    const double* row = row_starts_[i];
    squared_length += row[position] * row[position];
    const double next_length = std::sqrt(squared_length);
    const double cosine = length / next_length;
    const double sine = row[position] / next_length;
    length = next_length;
    for (Index k = 0; k <= i; k += kLanes) {
      const Pack own = load(row + k);
      const Pack other = load(gathered + k);
      store(rotated + k, cosine * own - sine * other);
      store(gathered + k, cosine * other + sine * own);
    }
    double* target = rows_.col(i - 1).data();
    std::copy_n(rotated, position, target);
    std::copy(rotated + position + 1, rotated + i + 1, target + position);
  }
  --size_;
}

void InverseFactor::solve(const double* b, double* x) {
  apply(b);
  std::copy_n(full_.data(), size_, x);
}

Matrix InverseFactor::lower() const { return rows_.topLeftCorner(size_, size_).transpose(); }

Matrix InverseFactor::inverse() const {
  const Matrix factor = lower();
  return cross_product(factor, factor);
}

double InverseFactor::log_determinant() const {
  double sum = 0;
  for (Index i = 0; i < size_; ++i) sum -= 2 * std::log(rows_(i, i));
  return sum;
}

}  // namespace hdsim
