#include "methods/kernels/variates.h"

#include <numbers>

namespace hdsim {
namespace {

// Above 0 and at most 1. Small values keep all 31 bits, so a normal's tail reaches 6.6.
FloatPack unit_interval(IntPack bits) {
  return (__builtin_convertvector(bits & 0x7FFFFFFF, FloatPack) + 0.5F) * 0x1p-31F;
}

template <std::size_t Count>
FloatPack polynomial(FloatPack x, const std::array<float, Count>& highest_first) {
  FloatPack sum = FloatPack{} + highest_first[0];
  for (std::size_t k = 1; k < Count; ++k) sum = sum * x + highest_first[k];
  return sum;
}

// Takes out a power of two, which leaves a number near 1 for the series of 2 atanh.
FloatPack logarithm(FloatPack x) {
  constexpr std::int32_t kRootOfHalf = 0x3F3504F3;
  const IntPack shifted = __builtin_bit_cast(IntPack, x) - kRootOfHalf;
  const auto rest = __builtin_bit_cast(FloatPack, (shifted & 0x7FFFFF) + kRootOfHalf);
  const FloatPack ratio = (rest - 1) / (rest + 1);
  const FloatPack series =
      ratio * polynomial(ratio * ratio, std::array{2.0F / 7, 2.0F / 5, 2.0F / 3, 2.0F});
  return __builtin_convertvector(shifted >> 23, FloatPack) * std::numbers::ln2_v<float> + series;
}

// Taylor series in the squared angle, good to single precision up to a right angle.
constexpr std::array kSine = {-1.0F / 39916800, 1.0F / 362880, -1.0F / 5040,
                              1.0F / 120,       -1.0F / 6,     1.0F};
constexpr std::array kCosine = {1.0F / 479001600, -1.0F / 3628800, 1.0F / 40320, -1.0F / 720,
                                1.0F / 24,        -0.5F,           1.0F};

}  // namespace

Variates::Variates(Seed seed) {
  for (Index stream = 0; stream < kStreams; ++stream) {
    for (std::size_t word = 0; word < 4; ++word) {
      states_[stream / kFloatLanes][word][stream % kFloatLanes] =
          static_cast<std::uint32_t>(seed.with(stream).with(word).value());
    }
  }
}

inline Variates::Words Variates::next(State& state) {
  const auto rotated = [](Words bits, unsigned by) { return (bits << by) | (bits >> (32 - by)); };
  const Words result = rotated(state[0] + state[3], 7) + state[0];
  const Words first = state[0] ^ state[2];
  const Words second = state[1] ^ state[3];
  state = {state[0] ^ second, state[1] ^ first, first ^ (state[1] << 9U), rotated(second, 11)};
  return result;
}

void Variates::uniforms(float* out, Index count) {
  for (Index part = 0; part < std::ssize(states_); ++part) {
    State state = states_[part];
    for (Index i = part * kFloatLanes; i < count; i += kStreams)
      store(out + i, unit_interval(__builtin_bit_cast(IntPack, next(state))));
    states_[part] = state;
  }
}

void Variates::normals(float* first, float* second, Index count) {
  uniforms(first, count);
  // Short loops let the processor overlap the long chains of several packs.
  for (Index i = 0; i < count; i += kFloatLanes)
    store(first + i, square_root(-2 * logarithm(load(first + i))));
  for (Index part = 0; part < std::ssize(states_); ++part) {
    State state = states_[part];
    for (Index i = part * kFloatLanes; i < count; i += kStreams) {
      // The angle covers half of the circle, and the bit that it leaves over picks the half.
      const auto bits = __builtin_bit_cast(IntPack, next(state));
      const FloatPack angle = (unit_interval(bits) - 0.5F) * std::numbers::pi_v<float>;
      const FloatPack radius = bits < 0 ? -load(first + i) : load(first + i);
      store(first + i, radius * polynomial(angle * angle, kCosine));
      store(second + i, radius * angle * polynomial(angle * angle, kSine));
    }
    states_[part] = state;
  }
}

}  // namespace hdsim
