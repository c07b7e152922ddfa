#include "methods/kernels/kernels.h"

#include <array>

#include "methods/kernels/kernel_blocks.h"
#include "support/base/execution.h"

namespace hdsim {
namespace {

// As many sums as sixteen registers can hold beside their operands.
constexpr Index kMostPacks = 13;

// Backwards, so that it starts with the columns that dots() has just left in the cache.
template <typename Real, Index Packs>
void combine_rows(ColumnsOf<Real> columns, const Real* weights, Index first, Real* out) {
  std::array<PackOf<Real>, Packs> sums{};
  for (Index k = std::ssize(columns) - 1; k >= 0; --k) {
    const Real* column = columns[k] + first;
    // Hides the sum from GCC, which would keep every pack's offset in a register of its own.
    asm("" : "+r"(column));
#pragma GCC unroll 16
    for (Index i = 0; i < Packs; ++i) sums[i] += load(column + i * kLanesOf<Real>) * weights[k];
  }
#pragma GCC unroll 16
  for (Index i = 0; i < Packs; ++i) store(out + first + i * kLanesOf<Real>, sums[i]);
}

template <typename Real, std::size_t... Fewer>
constexpr auto row_blocks(std::index_sequence<Fewer...>) {
  return std::array{combine_rows<Real, Fewer + 1>...};
}

}  // namespace

template <typename Real>
VectorOf<Real> pad(const Vector& values) {
  VectorOf<Real> result = VectorOf<Real>::Zero(padded<Real>(values.size()));
  result.head(values.size()) = values.cast<Real>();
  return result;
}

template <typename Real>
Real dot(const Real* a, const Real* b, Index length) {
  constexpr Index kWidth = kLanesOf<Real>;
  PackOf<Real> even{};
  PackOf<Real> odd{};
  Index i = 0;
  for (; i + 2 * kWidth <= length; i += 2 * kWidth) {
    even += load(a + i) * load(b + i);
    odd += load(a + i + kWidth) * load(b + i + kWidth);
  }
  if (i < length) even += load(a + i) * load(b + i);
  std::array<PackOf<Real>, kWidth> copies{};
  copies.fill(even + odd);
  return lane_sums<Real>(copies.data())[0];
}

template <typename Real>
void dots(ColumnsOf<Real> columns, const Real* vector, Index length, double scale, Real* out) {
  constexpr Index kSize = kGroup<Real>;
  const Index count = std::ssize(columns);
  const auto factor = static_cast<Real>(scale);
  Index first = 0;
  for (; first + kSize <= count; first += kSize)
    dot_group([&](Index k) { return columns[first + k]; }, vector, length, factor, out + first);
  if (first == count) return;
  std::array<Real, kSize> last{};
  dot_group([&](Index k) { return columns[std::min(first + k, count - 1)]; }, vector, length,
            factor, last.data());
  for (Index k = 0; k < kSize; ++k) out[std::min(first + k, count - 1)] = last[k];
}

template <typename Real>
void combine(ColumnsOf<Real> columns, const Real* weights, Index length, Real* out) {
  static constexpr auto kBlocks = row_blocks<Real>(std::make_index_sequence<kMostPacks>());
  for (Index first = 0; first < length;) {
    const Index packs = next_block((length - first) / kLanesOf<Real>, kMostPacks);
    kBlocks[packs - 1](columns, weights, first, out);
    first += packs * kLanesOf<Real>;
  }
}

template Vector pad<double>(const Vector&);
template VectorOf<float> pad<float>(const Vector&);
template double dot(const double*, const double*, Index);
template float dot(const float*, const float*, Index);
template void dots<double>(ColumnsOf<double>, const double*, Index, double, double*);
template void dots<float>(ColumnsOf<float>, const float*, Index, double, float*);
template void combine<double>(ColumnsOf<double>, const double*, Index, double*);
template void combine<float>(ColumnsOf<float>, const float*, Index, float*);

Matrix cross_product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b) {
  // A long product goes in slices of about a tenth of a second, so that it can be cancelled.
  constexpr Index kSliceProducts = 1'000'000'000;
  const Index width = std::max<Index>(48, kSliceProducts / std::max<Index>(1, a.size()));
  if (b.cols() <= width) return a.transpose() * b;
  Matrix whole(a.cols(), b.cols());
  for (Index first = 0; first < b.cols(); first += width) {
    check_cancelled();
    const Index count = std::min(width, b.cols() - first);
    whole.middleCols(first, count) = cross_product(a, b.middleCols(first, count));
  }
  return whole;
}

Matrix product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b) {
  return cross_product(a.transpose(), b);
}

void add_outer_product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b,
                       Eigen::Ref<Matrix> out) {
  out.noalias() += a * b.transpose();
}

}  // namespace hdsim
