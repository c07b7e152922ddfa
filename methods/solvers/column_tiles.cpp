#include "methods/solvers/column_tiles.h"

namespace hdsim {
namespace {

// Twelve sums fill the registers without spilling.
constexpr Index kSums = 12;

template <typename Real, typename Row, Index Count>
void multiply_block(const MatrixOf<Real>& a, Index first, const Row* tile, Row* out) {
  constexpr Index kPacks = sizeof(Row) / kPackBytes;
  std::array<PackOf<Real>, Count * kPacks> sums{};
  const Real* factors = a.data() + first;
  const auto* entries = reinterpret_cast<const Real*>(tile);
  for (Index r = a.cols(); r > 0; --r, factors += a.rows(), entries += Lanes::kWidth) {
#pragma GCC unroll 16
    for (Index c = 0; c < Count; ++c) {
#pragma GCC unroll 16
      for (Index k = 0; k < kPacks; ++k)
        sums[c * kPacks + k] += factors[c] * load(entries + k * kLanesOf<Real>);
    }
  }
  auto* results = reinterpret_cast<Real*>(out + first);
#pragma GCC unroll 16
  for (Index k = 0; k < Count * kPacks; ++k) store(results + k * kLanesOf<Real>, sums[k]);
}

template <typename Real, typename Row, std::size_t... Fewer>
void multiply_in_blocks(const MatrixOf<Real>& a, const Row* tile, Row* out,
                        std::index_sequence<Fewer...>) {
  static constexpr std::array kBlocks = {multiply_block<Real, Row, Fewer + 1>...};
  for (Index first = 0; first < a.rows();) {
    const Index size = next_block(a.rows() - first, sizeof...(Fewer));
    kBlocks[size - 1](a, first, tile, out);
    first += size;
  }
}

}  // namespace

ColumnTiles::ColumnTiles(const Design& design, Indices columns)
    : columns_(std::move(columns)), rows_(design.rows()), values_(count() * rows_) {
  for (Index k = 0; k < std::ssize(columns_); ++k) {
    const Scaling& scaling = design.scaling(columns_[k]);
    const double factor = scaling.scale > 0 ? 1 / scaling.scale : 0;
    const Index lane = k % Lanes::kWidth;
    for (Index i = 0; i < rows_; ++i) {
      Lanes& row = values_[k / Lanes::kWidth * rows_ + i];
      row.set(lane, (design.x()(i, columns_[k]) - scaling.mean) * factor);
    }
  }
}

Lanes ColumnTiles::gather(Index number, const Indices& rows, const double* weights,
                          Lanes* out) const {
  const Lanes* tile = &values_[number * rows_];
  const Lanes* next = number + 1 < count() ? tile + rows_ : tile;
  Pack low_squares{};
  Pack high_squares{};
  for (const Index row : rows) {
    const Pack low = tile[row].low;
    const Pack high = tile[row].high;
    // Into the second cache only: the first has no room for two tiles.
    __builtin_prefetch(next + row, 0, 2);
    out->low = low;
    out->high = high;
    low_squares += *weights * low * low;
    high_squares += *weights * high * high;
    ++weights;
    ++out;
  }
  return {low_squares, high_squares};
}

void multiply_tile(const Matrix& a, const Lanes* tile, Lanes* out) {
  multiply_in_blocks(a, tile, out, std::make_index_sequence<kSums / 2>());
}

// With one pack to a row, each factor needs no register of its own.
void multiply_tile(const MatrixOf<float>& a, const FloatPack* tile, FloatPack* out) {
  multiply_in_blocks(a, tile, out, std::make_index_sequence<kSums + 2>());
}

}  // namespace hdsim
