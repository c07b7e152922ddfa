#pragma once

// The processor's vector registers, through the vector extension of GCC and Clang. The solvers'
// vectors are about a hundred long, where Eigen's set-up per call costs as much as the arithmetic.

#include <array>
#include <cstdint>
#include <cstring>

#include "methods/core/types.h"

namespace hdsim {

// The first case lets tests try another processor's width.
#if defined(HDSIM_PACK_BYTES)
inline constexpr Index kPackBytes = HDSIM_PACK_BYTES;
#elif defined(__AVX512F__)
inline constexpr Index kPackBytes = 64;
#elif defined(__AVX__)
inline constexpr Index kPackBytes = 32;
#else
inline constexpr Index kPackBytes = 16;
#endif

using Pack = double __attribute__((vector_size(kPackBytes)));
using FloatPack = float __attribute__((vector_size(kPackBytes)));
using BitPack = std::uint64_t __attribute__((vector_size(kPackBytes)));

inline constexpr Index kLanes = kPackBytes / 8;
inline constexpr Index kFloatLanes = kPackBytes / 4;

/// The length at which kernels read a vector: whole packs, with zeros past the data.
constexpr Index padded(Index length) { return (length + kLanes - 1) / kLanes * kLanes; }

inline Pack load(const double* from) {
  Pack pack;
  std::memcpy(&pack, from, sizeof pack);
  return pack;
}

inline FloatPack load(const float* from) {
  FloatPack pack;
  std::memcpy(&pack, from, sizeof pack);
  return pack;
}

inline void store(double* to, Pack pack) { std::memcpy(to, &pack, sizeof pack); }
inline void store(float* to, FloatPack pack) { std::memcpy(to, &pack, sizeof pack); }

inline double lane_sum(Pack pack) {
  double sum = pack[0] + pack[kLanes / 2];
  for (Index lane = 1; lane < kLanes / 2; ++lane) sum += pack[lane] + pack[lane + kLanes / 2];
  return sum;
}

/// exp(x) to 1e-14 relative, with x held within +-700. NaN stays NaN. Each step is a long chain of
/// dependent instructions, so several packs go through it side by side.
template <std::size_t Count>
[[gnu::always_inline]] inline void exponentiate(std::array<Pack, Count>& x) {
  // Adding 1.5 * 2^52 rounds to a whole number and leaves it in the low bits.
  constexpr double kRounder = 6755399441055744.0 + 1023;
  constexpr std::array kTaylor = {1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040,
                                  1.0 / 720,     1.0 / 120,    1.0 / 24,    1.0 / 6,
                                  0.5,           1.0,          1.0};
  const Pack limit = Pack{} + 700.0;
  std::array<Pack, Count> powers{};
  std::array<Pack, Count> sums{};
  for (std::size_t k = 0; k < Count; ++k) {
    x[k] = limit < x[k] ? limit : x[k];
    x[k] = -limit > x[k] ? -limit : x[k];
    const Pack shifted = x[k] * 1.4426950408889634 + kRounder;
    const Pack whole = shifted - kRounder;
    x[k] = x[k] - whole * 0.6931471803691238 - whole * 1.9082149292705877e-10;
    powers[k] = __builtin_bit_cast(Pack, __builtin_bit_cast(BitPack, shifted) << 52U);
    sums[k] = Pack{} + 1.0 / 39916800;
  }
#pragma GCC unroll 11
  for (const double coefficient : kTaylor) {
    for (std::size_t k = 0; k < Count; ++k) sums[k] = sums[k] * x[k] + coefficient;
  }
  for (std::size_t k = 0; k < Count; ++k) x[k] = sums[k] * powers[k];
}

}  // namespace hdsim
