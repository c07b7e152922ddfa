#pragma once

// Columns side by side in the lanes of vector registers, so that one instruction advances the same
// computation for several columns.

#include <array>

#include "methods/data/design.h"
#include "methods/kernels/simd.h"

namespace hdsim {

/// One number for each column of a tile.
struct alignas(2 * kPackBytes) Lanes {
  static constexpr Index kWidth = 2 * kLanes;

  [[nodiscard]] double operator[](Index lane) const {
    return lane < kLanes ? low[lane] : high[lane - kLanes];
  }
  void set(Index lane, double value) {
    if (lane < kLanes) {
      low[lane] = value;
    } else {
      high[lane - kLanes] = value;
    }
  }
  Lanes& operator-=(const Lanes& other) { return *this = {low - other.low, high - other.high}; }

  Pack low{};
  Pack high{};
};

inline Lanes operator-(const Lanes& a, const Lanes& b) { return {a.low - b.low, a.high - b.high}; }
inline Lanes operator*(const Lanes& a, const Lanes& b) { return {a.low * b.low, a.high * b.high}; }
inline Lanes operator*(double a, const Lanes& b) { return {a * b.low, a * b.high}; }

inline FloatPack single(const Lanes& lanes) {
  using Wide = double __attribute__((vector_size(2 * kPackBytes)));
  Wide wide;
  std::memcpy(&wide, &lanes, sizeof wide);
  return __builtin_convertvector(wide, FloatPack);
}

/// Chosen columns of a design, standardised, in tiles of Lanes::kWidth.
class ColumnTiles {
 public:
  /// `with_singles` allows a copy in single precision, for many Gaussian fits to a large design.
  ColumnTiles(const Design& design, Indices columns, bool with_singles = false);

  [[nodiscard]] const Indices& columns() const { return columns_; }
  [[nodiscard]] Index count() const {
    return (std::ssize(columns_) + Lanes::kWidth - 1) / Lanes::kWidth;
  }
  /// Copies these rows of a tile, and returns each column's weighted sum of squares over them.
  Lanes gather(Index number, const Indices& rows, const double* weights, Lanes* out) const;
  /// What gather and then multiply_tile give, without the copy. The weights are `a`'s last row.
  Lanes multiply(Index number, const Indices& rows, const Matrix& a, Lanes* out) const;

  /// Whether the tiles are so large that a copy is kept in single precision.
  [[nodiscard]] bool has_singles() const { return !singles_.empty(); }
  /// The same product from that copy.
  FloatPack multiply(Index number, const Indices& rows, const MatrixOf<float>& a,
                     FloatPack* out) const;

  /// The reciprocals of a tile's standard deviations; zero for a constant column.
  [[nodiscard]] const Lanes& inverse_scales(Index number) const { return inverse_scales_[number]; }

 private:
  Indices columns_;
  Index rows_;
  std::vector<Lanes> values_, inverse_scales_;
  std::vector<FloatPack> singles_;
};

/// out[c] = sum over r of a(c, r) * tile[r]
void multiply_tile(const Matrix& a, const Lanes* tile, Lanes* out);
void multiply_tile(const MatrixOf<float>& a, const FloatPack* tile, FloatPack* out);

/// The tiles of this many entries take under 200 MB.
inline constexpr Index kEntriesOfBlock = 16'000'000;

/// Cuts the columns into runs of whole tiles, with about `entries` in each. There is at least one.
std::vector<Indices> column_blocks(const Indices& columns, Index rows,
                                   Index entries = kEntriesOfBlock);

}  // namespace hdsim
