#pragma once

#include <cstdint>
#include <vector>

#include "methods/core/matrix.h"

namespace hdsim {

/// Unit-length columns rounded to 16 bits, for screening. A product with all of them is bound by
/// the cache's speed, so it is four times as quick as in double precision. In a large design,
/// columns of at most four values, such as genotypes, take two bits an entry and give the same
/// products.
class RoundedColumns {
 public:
  /// What a length of 1 becomes. No product of two such vectors overflows 32 bits.
  static constexpr float kUnit = 32000;
  /// Past this many rows, rounding would swamp a typical correlation.
  static constexpr Index kMostRows = 20000;
  /// Results are padded to whole tiles of this many columns.
  static constexpr Index kTileWidth = 64;

  /// One entry for each row, and a last zero if that makes the count even.
  using Entries = std::vector<std::int16_t>;

  RoundedColumns(Index rows, Index columns);

  [[nodiscard]] Index padded_columns() const { return std::ssize(places_) * kTileWidth; }
  [[nodiscard]] Entries zeros() const { return Entries(2 * pairs_); }

  /// `values` has mean square 1, or is zero. The columns are set in order.
  void set(Index column, const Vector& values);

  void multiply(const Entries& vector, float* products) const;

  /// Over the rows where `marks` is 1; it is 0 elsewhere.
  void sum(const Entries& marks, float* sums, float* squares) const;

 private:
  using Tiles = Eigen::Matrix<std::int16_t, Eigen::Dynamic, Eigen::Dynamic>;
  struct Place {
    bool coded = false;
    Index number = 0;
  };

  bool encode(const std::int16_t* tile, std::int16_t* coded) const;

  Index pairs_;
  Index columns_;
  // A tile runs pair of rows by pair of rows, with a column's two entries side by side.
  Tiles plain_;
  // A coded tile has four such rows of values, and then rows that each hold the codes of eight.
  Tiles coded_;
  // Both have room for every tile, and the room that is never written takes no memory.
  Index plain_count_ = 0;
  Index coded_count_ = 0;
  std::vector<Place> places_;
};

/// The nearest entry to a value within kUnit of zero.
inline std::int16_t rounded_entry(double value) {
  return static_cast<std::int16_t>(static_cast<int>(value + 32768.5) - 32768);
}

}  // namespace hdsim
