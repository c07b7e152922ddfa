#pragma once

// The processor's vector registers, through the vector extension of GCC and Clang. The solvers'
// vectors are about a hundred long, where Eigen's set-up per call costs as much as the arithmetic.

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#include "methods/core/matrix.h"

// A portable program chooses among builds of the methods, and its other code is built only once.
#if defined(HDSIM_ABOVE_METHODS)
#error "Only the methods may depend on the width of the processor's vectors."
#endif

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

template <typename Packed>
Packed absolute(Packed values) {
  // A comparison's result is a vector of integers as wide as the lanes.
  using Bits = decltype(values < Packed{});
  return __builtin_bit_cast(
      Packed, __builtin_bit_cast(Bits, values) & ~__builtin_bit_cast(Bits, -Packed{}));
}

template <typename Packed>
Packed larger(Packed a, Packed b) {
  return a > b ? a : b;
}

/// Combines a pack's lanes by halves, which takes far fewer steps than one lane after another.
template <typename Packed, typename Combine, std::size_t... Lane>
auto reduce_lanes(Packed values, const Combine& combine, std::index_sequence<Lane...>) {
  if constexpr (sizeof...(Lane) > 8)
    values = combine(values, __builtin_shufflevector(values, values, (Lane ^ 8U)...));
  if constexpr (sizeof...(Lane) > 4)
    values = combine(values, __builtin_shufflevector(values, values, (Lane ^ 4U)...));
  if constexpr (sizeof...(Lane) > 2)
    values = combine(values, __builtin_shufflevector(values, values, (Lane ^ 2U)...));
  return combine(values, __builtin_shufflevector(values, values, (Lane ^ 1U)...))[0];
}

template <typename Packed>
auto lane_total(Packed values) {
  return reduce_lanes(
      values, [](Packed a, Packed b) { return a + b; },
      std::make_index_sequence<sizeof values / sizeof values[0]>());
}

template <typename Packed>
auto largest_lane(Packed values) {
  return reduce_lanes(
      values, [](Packed a, Packed b) { return larger(a, b); },
      std::make_index_sequence<sizeof values / sizeof values[0]>());
}

template <typename Floats>
Floats square_root(Floats values) {
#if defined(__AVX512F__)
  if constexpr (sizeof values == 64) return _mm512_sqrt_ps(values);
#endif
#if defined(__AVX2__)
  if constexpr (sizeof values == 32) return _mm256_sqrt_ps(values);
#endif
  for (Index lane = 0; lane < kFloatLanes; ++lane) values[lane] = __builtin_sqrtf(values[lane]);
  return values;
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
