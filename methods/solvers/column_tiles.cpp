#include "methods/solvers/column_tiles.h"

namespace hdsim {
namespace {

// Six outputs of two packs each fill the registers without spilling.
template <Index Count>
void multiply_block(const double* a, Index rows, const Lanes* tile, Lanes* out) {
  std::array<Pack, Count> low{};
  std::array<Pack, Count> high{};
  for (Index r = 0; r < rows; ++r) {
    const Pack tile_low = tile[r].low;
    const Pack tile_high = tile[r].high;
    for (Index c = 0; c < Count; ++c) {
      low[c] += a[c * rows + r] * tile_low;
      high[c] += a[c * rows + r] * tile_high;
    }
  }
  for (Index c = 0; c < Count; ++c) out[c] = {low[c], high[c]};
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

Lanes gather_rows(const Lanes* tile, const Indices& rows, const double* weights, Lanes* out) {
  Pack low_squares{};
  Pack high_squares{};
  for (const Index row : rows) {
    const Pack low = tile[row].low;
    const Pack high = tile[row].high;
    out->low = low;
    out->high = high;
    low_squares += *weights * low * low;
    high_squares += *weights * high * high;
    ++weights;
    ++out;
  }
  return {low_squares, high_squares};
}

void multiply_tile(const Matrix& a, Index count, const Lanes* tile, Lanes* out) {
  constexpr std::array kBlocks = {multiply_block<1>, multiply_block<2>, multiply_block<3>,
                                  multiply_block<4>, multiply_block<5>, multiply_block<6>};
  for (Index first = 0; first < count;) {
    const Index left = count - first;
    // Narrow blocks wait on their own sums, so the tail is shared out evenly.
    const Index size = left >= 12 ? 6 : left > 6 ? (left + 1) / 2 : left;
    kBlocks[size - 1](a.data() + first * a.rows(), a.rows(), tile, out + first);
    first += size;
  }
}

}  // namespace hdsim
