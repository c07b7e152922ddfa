#include "methods/kernels/swept_matrix.h"

#include <array>

#include "methods/kernels/kernels.h"

namespace hdsim {

SweptMatrix::SweptMatrix(const Matrix& gram)
    : gram_(&gram),
      diagonal_(Vector::Zero(gram.rows())),
      saved_(Matrix::Zero(gram.rows(), kMostSaved + 1)),
      scaled_(Matrix::Zero(gram.rows(), kMostSaved)) {}

template <Index Packs>
void SweptMatrix::update_block(Index row, Index column) {
  const Index stride = lower_.rows();
  double* block = &lower_(row, column);
  std::array<Pack, Packs * kLanes> sums;
#pragma GCC unroll 32
  for (Index k = 0; k < Packs * kLanes; ++k)
    sums[k] = load(block + k / Packs * stride + k % Packs * kLanes);
  const double* left = &saved_(row, 0);
  const double* right = &scaled_(column, 0);
#pragma GCC unroll 1
  for (Index m = 0; m < kMostSaved; ++m, left += stride, right += stride) {
#pragma GCC unroll 32
    for (Index k = 0; k < Packs * kLanes; ++k)
      sums[k] -= load(left + k % Packs * kLanes) * right[k / Packs];
  }
#pragma GCC unroll 32
  for (Index k = 0; k < Packs * kLanes; ++k)
    store(block + k / Packs * stride + k % Packs * kLanes, sums[k]);
}

void SweptMatrix::apply_saved() {
  const Index size = gram_->rows();
  if (lower_.size() == 0) {
    lower_.resize(size, size);
    lower_.leftCols(gram_->cols()) = *gram_;
    lower_.rightCols(size - gram_->cols()).setZero();
  }
  for (Index column = 0; column < size; column += kLanes) {
    Index row = column;
    for (; row + 3 * kLanes <= size; row += 3 * kLanes) update_block<3>(row, column);
    if (row + kLanes == size) update_block<1>(row, column);
    if (row + 2 * kLanes == size) update_block<2>(row, column);
  }
  count_ = 0;
}

const double* SweptMatrix::sweep(Index k, bool inward) {
  if (count_ == kMostSaved) apply_saved();
  const Index size = gram_->rows();
  std::array<const double*, kMostSaved + 1> columns{};
  std::array<double, kMostSaved + 1> weights{};
  for (Index m = 0; m < count_; ++m) {
    columns[m + 1] = &saved_(0, m);
    weights[m + 1] = -scaled_(k, m);
  }
  weights[0] = 1;
  if (lower_.size() == 0) {
    columns[0] = gram_->col(k).data();
  } else {
    double* stored = &saved_(0, kMostSaved);
    const Index boundary = k / kLanes * kLanes;
    for (Index i = 0; i < boundary; ++i) stored[i] = lower_(k, i);
    for (Index i = boundary; i < size; i += kLanes) store(stored + i, load(&lower_(i, k)));
    columns[0] = stored;
  }
  double* column = &saved_(0, count_);
  combine(ColumnList(columns).first(count_ + 1), weights.data(), size, column);
  // With its own entry moved by 1, one outer product gives every entry but the diagonal one.
  const double side = inward ? 1 : -1;
  pivot_ = column[k] + diagonal_[k];
  column[k] = pivot_ - side;
  diagonal_[k] -= 2 * side;
  const double inverse = 1 / pivot_;
  double* scaled = &scaled_(0, count_++);
  for (Index i = 0; i < size; i += kLanes) store(scaled + i, inverse * load(column + i));
  return column;
}

}  // namespace hdsim
