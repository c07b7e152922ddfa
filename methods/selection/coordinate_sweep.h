#pragma once

#include <array>
#include <vector>

#include "methods/kernels/simd.h"

namespace hdsim {

/// Moves each coefficient of a regression in turn, in single precision, and keeps the residual up
/// to date. A Markov chain magnifies rounding, so every sum is taken in one order, whatever the
/// width of a pack.
class CoordinateSweep {
 public:
  /// Rows and columns are padded to multiples of this.
  static constexpr Index kSide = 16;

  CoordinateSweep(const Matrix& x, double scale, const Vector& residual);

  [[nodiscard]] Index columns() const { return groups_ * kSide; }
  [[nodiscard]] const VectorOf<float>& squared_lengths() const { return squared_lengths_; }
  [[nodiscard]] double residual_squares() const { return residual_.cast<double>().squaredNorm(); }

  /// Coefficient j moves by gains[j] * (column j . the residual at its turn) + moves[j]. The whole
  /// move is left in `moves`.
  void run(const float* gains, float* moves);

 private:
  static constexpr Index kParts = kSide / kFloatLanes;
  using Sixteen = std::array<FloatPack, kParts>;

  [[nodiscard]] const float* group(Index number) const {
    return x_.data() + number * kSide * residual_.size();
  }
  [[nodiscard]] Sixteen products(Index number, const float* vector) const;
  void subtract(Index number, const float* moves);

  Index groups_;
  VectorOf<float> residual_;
  // In squares of sixteen rows and columns, down the rows of one group after another.
  VectorOf<float> x_;
  // Each column's products with the later ones of its group, and with all of the next group.
  std::vector<std::array<Sixteen, 2>> overlaps_;
  VectorOf<float> squared_lengths_;
};

}  // namespace hdsim
