#pragma once

// The processor's vector registers, through the vector extension of GCC and Clang. The solvers'
// vectors are about a hundred long, where Eigen's set-up per call costs as much as the arithmetic.

#include <cstdint>
#include <cstring>

#include "methods/core/types.h"

namespace hdsim {

#if defined(__AVX512F__)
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

/// exp(x) to 1e-14 relative, with x held within +-700. NaN stays NaN.
inline Pack pack_exp(Pack x) {
  const Pack limit = Pack{} + 700.0;
  x = x > limit ? limit : x;
  x = x < -limit ? -limit : x;
  // Adding 1.5 * 2^52 rounds to a whole number and leaves it in the low bits.
  constexpr double kRounder = 6755399441055744.0 + 1023;
  const Pack shifted = x * 1.4426950408889634 + kRounder;
  const Pack power = shifted - kRounder;
  const Pack r = x - power * 0.6931471803691238 - power * 1.9082149292705877e-10;
  const Pack r2 = r * r;
  Pack sum = r * (1.0 / 39916800) + 1.0 / 3628800;
  sum = sum * r2 + (r * (1.0 / 362880) + 1.0 / 40320);
  sum = sum * r2 + (r * (1.0 / 5040) + 1.0 / 720);
  sum = sum * r2 + (r * (1.0 / 120) + 1.0 / 24);
  sum = sum * r2 + (r * (1.0 / 6) + 0.5);
  sum = sum * r2 + (r + 1.0);
  return sum * __builtin_bit_cast(Pack, __builtin_bit_cast(BitPack, shifted) << 52U);
}

}  // namespace hdsim
