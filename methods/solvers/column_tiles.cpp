#include "methods/solvers/column_tiles.h"

#include "support/base/huge_pages.h"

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

// Below this many entries a design stays in the cache, and single precision gains little.
constexpr Index kLeastSingleEntries = 50'000;

// Rows `first` on of the product. The block that ends the product also returns the squares.
template <typename Real, typename Row, Index Count, bool Last>
Row multiply_rows(const MatrixOf<Real>& a, Index first, const Row* tile, const Row* next,
                  const Indices& rows, Row* out) {
  constexpr Index kPacks = sizeof(Row) / kPackBytes;
  std::array<PackOf<Real>, Count * kPacks> sums{};
  std::array<PackOf<Real>, kPacks> squares{};
  const Real* factors = a.data() + first;
  for (const Index row : rows) {
#pragma GCC unroll 2
    for (Index k = 0; k < kPacks; ++k) {
      const PackOf<Real> values =
          load(reinterpret_cast<const Real*>(tile + row) + k * kLanesOf<Real>);
#pragma GCC unroll 16
      for (Index c = 0; c < Count; ++c) sums[c * kPacks + k] += factors[c] * values;
      if constexpr (Last) squares[k] += factors[Count - 1] * values * values;
    }
    if constexpr (Last) __builtin_prefetch(next + row, 0, 2);
    factors += a.rows();
  }
  auto* results = reinterpret_cast<Real*>(out + first);
#pragma GCC unroll 32
  for (Index k = 0; k < Count * kPacks; ++k) store(results + k * kLanesOf<Real>, sums[k]);
  return __builtin_bit_cast(Row, squares);
}

template <typename Real, typename Row, std::size_t... Fewer>
Row multiply_rows_in_blocks(const MatrixOf<Real>& a, const Row* tile, const Row* next,
                            const Indices& rows, Row* out, std::index_sequence<Fewer...>) {
  static constexpr std::array kBlocks = {multiply_rows<Real, Row, Fewer + 1, false>...};
  static constexpr std::array kLastBlocks = {multiply_rows<Real, Row, Fewer + 1, true>...};
  for (Index first = 0;;) {
    const Index size = next_block(a.rows() - first, sizeof...(Fewer));
    if (first + size == a.rows()) return kLastBlocks[size - 1](a, first, tile, next, rows, out);
    kBlocks[size - 1](a, first, tile, next, rows, out);
    first += size;
  }
}

}  // namespace

ColumnTiles::ColumnTiles(const Design& design, Indices columns, bool with_singles)
    : columns_(std::move(columns)), rows_(design.rows()), inverse_scales_(count()) {
  values_.reserve(count() * rows_);
  prefer_huge_pages(values_.data(), values_.capacity() * sizeof(Lanes));
  values_.resize(count() * rows_);
  for (Index k = 0; k < std::ssize(columns_); ++k) {
    const Scaling& scaling = design.scaling(columns_[k]);
    const double factor = scaling.scale > 0 ? 1 / scaling.scale : 0;
    const Index lane = k % Lanes::kWidth;
    inverse_scales_[k / Lanes::kWidth].set(lane, factor);
    const Vector column = design.column(columns_[k]);
    for (Index i = 0; i < rows_; ++i) {
      Lanes& row = values_[k / Lanes::kWidth * rows_ + i];
      row.set(lane, (column[i] - scaling.mean) * factor);
    }
  }
  if (!with_singles || design.rows() * design.columns() < kLeastSingleEntries) return;
  singles_.reserve(values_.size());
  prefer_huge_pages(singles_.data(), singles_.capacity() * sizeof(FloatPack));
  for (const Lanes& row : values_) singles_.push_back(single(row));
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

Lanes ColumnTiles::multiply(Index number, const Indices& rows, const Matrix& a, Lanes* out) const {
  // With 16 registers, five pairs of sums leave room for the squares and a row.
  constexpr std::size_t kMost = kPackBytes == 64 ? kSums : 5;
  const Lanes* tile = &values_[number * rows_];
  return multiply_rows_in_blocks(a, tile, number + 1 < count() ? tile + rows_ : tile, rows, out,
                                 std::make_index_sequence<kMost>());
}

FloatPack ColumnTiles::multiply(Index number, const Indices& rows, const MatrixOf<float>& a,
                                FloatPack* out) const {
  const FloatPack* tile = &singles_[number * rows_];
  return multiply_rows_in_blocks(a, tile, number + 1 < count() ? tile + rows_ : tile, rows, out,
                                 std::make_index_sequence<kSums>());
}

void multiply_tile(const Matrix& a, const Lanes* tile, Lanes* out) {
  multiply_in_blocks(a, tile, out, std::make_index_sequence<kSums / 2>());
}

// With one pack to a row, each factor needs no register of its own.
void multiply_tile(const MatrixOf<float>& a, const FloatPack* tile, FloatPack* out) {
  multiply_in_blocks(a, tile, out, std::make_index_sequence<kSums + 2>());
}

std::vector<Indices> column_blocks(const Indices& columns, Index rows, Index entries) {
  // With few rows, what is kept for each column and resample would outgrow the tiles.
  constexpr Index kLeastRows = 500;
  constexpr Index kWidth = RoundedColumns::kTileWidth;
  const Index size = kWidth * std::max<Index>(1, entries / std::max(rows, kLeastRows) / kWidth);
  std::vector<Indices> blocks(1);
  for (const Index j : columns) {
    if (std::ssize(blocks.back()) == size) blocks.emplace_back();
    blocks.back().push_back(j);
  }
  return blocks;
}

}  // namespace hdsim
