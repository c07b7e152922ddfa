#pragma once

// The processor's vector registers, through the vector extension of GCC and Clang. The solvers'
// vectors are about a hundred long, where Eigen's set-up per call costs as much as the arithmetic.

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <type_traits>

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#include "methods/core/dataset.h"

namespace hdsim {

// The first case lets the sanitizer build test another processor's width.
#if defined(HDSIM_PACK_BYTES)
inline constexpr Index kPackBytes = HDSIM_PACK_BYTES;
#elif defined(__AVX512BW__)
inline constexpr Index kPackBytes = 64;
#elif defined(__AVX2__)
inline constexpr Index kPackBytes = 32;
#else
inline constexpr Index kPackBytes = 16;
#endif

using Pack = double __attribute__((vector_size(kPackBytes)));
using FloatPack = float __attribute__((vector_size(kPackBytes)));
using IntPack = std::int32_t __attribute__((vector_size(kPackBytes)));

template <typename Real>
using PackOf = std::conditional_t<std::is_same_v<Real, float>, FloatPack, Pack>;
template <typename Real>
using VectorOf = Eigen::Matrix<Real, Eigen::Dynamic, 1>;
template <typename Real>
using MatrixOf = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;

template <typename Real>
inline constexpr Index kLanesOf = kPackBytes / sizeof(Real);
inline constexpr Index kLanes = kLanesOf<double>;
inline constexpr Index kFloatLanes = kLanesOf<float>;

/// The length at which kernels read a vector: whole packs, with zeros past the data.
template <typename Real = double>
constexpr Index padded(Index length) {
  return (length + kLanesOf<Real> - 1) & -kLanesOf<Real>;
}

/// How many of the `left` sums a kernel with registers for `most` takes next. Narrow blocks wait on
/// their own sums, so the tail is shared out evenly; before it, even sizes keep to cache lines.
constexpr Index next_block(Index left, Index most) {
  return left > 2 * most ? most - most % 2 : left > most ? (left + 1) / 2 : left;
}

template <typename Real>
PackOf<Real> load(const Real* from) {
  PackOf<Real> pack;
  std::memcpy(&pack, from, sizeof pack);
  return pack;
}

template <typename Real>
void store(Real* to, PackOf<Real> pack) {
  std::memcpy(to, &pack, sizeof pack);
}

inline void prefetch(const void* start, Index bytes) {
  for (Index offset = 0; offset < bytes; offset += 64)
    __builtin_prefetch(static_cast<const char*>(start) + offset);
}

/// A comparison's result, with one bit for each lane.
template <typename Comparison>
std::uint64_t lane_bits(Comparison truth) {
  constexpr std::size_t kWidth = sizeof truth[0];
#if defined(__AVX2__)
  if constexpr (sizeof truth == 32) {
    return kWidth == 4 ? _mm256_movemask_ps(__builtin_bit_cast(__m256, truth))
                       : _mm256_movemask_pd(__builtin_bit_cast(__m256d, truth));
  }
#endif
#if defined(__AVX512DQ__)
  if constexpr (sizeof truth == 64) {
    const auto lanes = __builtin_bit_cast(__m512i, truth);
    return kWidth == 4 ? _mm512_movepi32_mask(lanes) : _mm512_movepi64_mask(lanes);
  }
#endif
  std::uint64_t bits = 0;
  for (std::size_t lane = 0; lane < sizeof truth / kWidth; ++lane)
    bits |= static_cast<std::uint64_t>(truth[lane] & 1) << lane;
  return bits;
}

/// Calls `visit` with each position below the padded `length` where `test`, given a pack's first
/// position, is true. Quick when there are few.
template <typename Real, typename Test, typename Visit>
void for_each_lane_where(Index length, const Test& test, const Visit& visit) {
  for (Index first = 0; first < length; first += 64) {
    std::uint64_t bits = 0;
    for (Index k = 0; k < std::min<Index>(64, length - first); k += kLanesOf<Real>)
      bits |= lane_bits(test(first + k)) << k;
    for (; bits != 0; bits &= bits - 1) visit(first + __builtin_ctzll(bits));
  }
}

}  // namespace hdsim
