#pragma once

// The register-sized pieces of the matrix-vector products.

#include <algorithm>
#include <array>
#include <utility>

#include "methods/kernels/simd.h"

namespace hdsim {

/// Columns taken together: enough to hide an addition's latency, and to fill a pack with sums.
template <typename Real>
inline constexpr Index kGroup = std::max<Index>(8, kLanesOf<Real>);

/// Adds lanes `Stride` apart. The sums from `a` go to the lower lane of each pair, and those from
/// `b` to the upper.
template <std::size_t Stride, typename Packed, std::size_t... Lane>
[[gnu::always_inline]] inline Packed fold(Packed a, Packed b, std::index_sequence<Lane...>) {
  constexpr std::size_t kCount = sizeof...(Lane);
  return __builtin_shufflevector(a, b, (Lane + ((Lane & Stride) != 0 ? kCount : 0))...) +
         __builtin_shufflevector(a, b, ((Lane ^ Stride) + ((Lane & Stride) != 0 ? kCount : 0))...);
}

/// Lane k is the sum of packs[k]'s lanes. Each is added up in the same order, so that identical
/// columns tie exactly.
template <typename Real, std::size_t Stride = kLanesOf<Real> / 2>
[[gnu::always_inline]] inline PackOf<Real> lane_sums(PackOf<Real>* packs) {
#pragma GCC unroll 16
  for (std::size_t k = 0; k < Stride; ++k)
    packs[k] =
        fold<Stride>(packs[k], packs[k + Stride], std::make_index_sequence<kLanesOf<Real>>());
  if constexpr (Stride > 1) return lane_sums<Real, Stride / 2>(packs);
  return packs[0];
}

/// out[k] = scale * column(k) . vector, for one group of columns.
template <typename Real, typename Column>
[[gnu::always_inline]] inline void dot_group(const Column& column, const Real* vector, Index length,
                                             Real scale, Real* out) {
  std::array<PackOf<Real>, kGroup<Real>> sums{};
  for (Index i = 0; i < length; i += kLanesOf<Real>) {
    const PackOf<Real> values = load(vector + i);
#pragma GCC unroll 16
    for (Index k = 0; k < kGroup<Real>; ++k) sums[k] += load(column(k) + i) * values;
  }
#pragma GCC unroll 16
  for (Index k = 0; k < kGroup<Real>; k += kLanesOf<Real>)
    store(out + k, scale * lane_sums<Real>(&sums[k]));
}

/// out += sum of weights[k] * column(k), for one group of columns.
template <typename Real, typename Column>
[[gnu::always_inline]] inline void add_group(const Column& column, const Real* weights,
                                             Index length, Real* out) {
  std::array<Real, kGroup<Real>> by{};
#pragma GCC unroll 16
  for (Index k = 0; k < kGroup<Real>; ++k) by[k] = weights[k];
  for (Index i = 0; i < length; i += kLanesOf<Real>) {
    PackOf<Real> even = load(out + i) + load(column(0) + i) * by[0];
    PackOf<Real> odd = load(column(1) + i) * by[1];
#pragma GCC unroll 16
    for (Index k = 2; k < kGroup<Real>; k += 2) {
      even += load(column(k) + i) * by[k];
      odd += load(column(k + 1) + i) * by[k + 1];
    }
    store(out + i, even + odd);
  }
}

}  // namespace hdsim
