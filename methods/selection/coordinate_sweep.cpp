#include "methods/selection/coordinate_sweep.h"

#include "methods/kernels/kernel_blocks.h"

namespace hdsim {

CoordinateSweep::CoordinateSweep(const Matrix& x, double scale, const Vector& residual)
    : groups_((x.cols() + kSide - 1) / kSide),
      residual_(VectorOf<float>::Zero((x.rows() + kSide - 1) / kSide * kSide)),
      x_(VectorOf<float>::Zero(residual_.size() * columns())),
      overlaps_(columns()),
      squared_lengths_(VectorOf<float>::Zero(columns())) {
  residual_.head(x.rows()) = residual.cast<float>();
  VectorOf<float> column = VectorOf<float>::Zero(residual_.size());
  // Backwards, so that the later columns are already in place.
  for (Index j = x.cols() - 1; j >= 0; --j) {
    const Index number = j / kSide;
    const Index place = j % kSide;
    column.head(x.rows()) = (scale * x.col(j)).cast<float>();
    for (Index i = 0; i < column.size(); i += kSide)
      x_.segment<kSide>((number * column.size() + i + place) * kSide) = column.segment<kSide>(i);
    Sixteen own = products(number, column.data());
    squared_lengths_[j] = own[place / kFloatLanes][place % kFloatLanes];
    own[place / kFloatLanes][place % kFloatLanes] = 0;
    overlaps_[j] = {own, number + 1 < groups_ ? products(number + 1, column.data()) : Sixteen{}};
  }
}

[[gnu::always_inline]] inline CoordinateSweep::Sixteen CoordinateSweep::products(
    Index number, const float* vector) const {
  Sixteen result{};
  for (Index part = 0; part < kParts; ++part) {
    std::array<std::array<FloatPack, kFloatLanes>, kParts> sums{};
    const float* square = group(number) + part * kFloatLanes * kSide;
    for (Index i = 0; i < residual_.size(); i += kSide, square += kSide * kSide) {
#pragma GCC unroll 16
      for (Index k = 0; k < kSide; ++k) {
        const Index piece = k / kFloatLanes * kFloatLanes;
        sums[k / kFloatLanes][k % kFloatLanes] +=
            load(square + k % kFloatLanes * kSide + piece) * load(vector + i + piece);
      }
    }
    for (Index half = kParts / 2; half > 0; half /= 2) {
      for (Index k = 0; k < half * kFloatLanes; ++k)
        sums[k / kFloatLanes][k % kFloatLanes] += sums[k / kFloatLanes + half][k % kFloatLanes];
    }
    result[part] = lane_sums<float>(sums[0].data());
  }
  return result;
}

[[gnu::always_inline]] inline void CoordinateSweep::subtract(Index number, const float* moves) {
  std::array<float, kSide> by{};
  for (Index k = 0; k < kSide; ++k) by[k] = moves[k];
  float* residual = residual_.data();
  const float* square = group(number);
  for (Index left = residual_.size(); left > 0; left -= kSide) {
    for (Index piece = 0; piece < kSide; piece += kFloatLanes) {
      std::array<FloatPack, 2> sums{load(residual + piece)};
#pragma GCC unroll 16
      for (Index k = 0; k < kSide; ++k) sums[k % 2] -= by[k] * load(square + k * kSide + piece);
      store(residual + piece, sums[0] + sums[1]);
    }
    residual += kSide;
    square += kSide * kSide;
  }
}

// The moves within a group form one long chain. So that the processor has other work meanwhile, the
// next group's products are taken before the residual has moved, and corrected from the overlaps.
void CoordinateSweep::run(const float* gains, float* moves) {
  Sixteen present = products(0, residual_.data());
  for (Index number = 0; number < groups_; ++number, gains += kSide, moves += kSide) {
    Sixteen own{};
    Sixteen passed_on{};
    for (Index part = 0; part < kParts; ++part)
      own[part] =
          load(gains + part * kFloatLanes) * present[part] + load(moves + part * kFloatLanes);
#pragma GCC unroll 16
    for (Index k = 0; k < kSide; ++k) {
      const auto& [within, next] = overlaps_[number * kSide + k];
      const float move = own[k / kFloatLanes][k % kFloatLanes];
      for (Index part = 0; part < kParts; ++part) {
        own[part] -= move * (load(gains + part * kFloatLanes) * within[part]);
        passed_on[part] += move * next[part];
      }
    }
    for (Index part = 0; part < kParts; ++part) store(moves + part * kFloatLanes, own[part]);
    if (number + 1 < groups_) present = products(number + 1, residual_.data());
    for (Index part = 0; part < kParts; ++part) present[part] -= passed_on[part];
    subtract(number, moves);
  }
}

}  // namespace hdsim
