#include "methods/kernels/rounded_columns.h"

#include <array>
#include <cmath>

#include "methods/kernels/simd.h"
#include "support/base/huge_pages.h"

namespace hdsim {
namespace {

constexpr Index kTilePacks = RoundedColumns::kTileWidth / kFloatLanes;

// Each lane holds two 16-bit numbers. Returns the sum of their two products.
template <typename Pairs>
Pairs pair_products(Pairs a, Pairs b) {
#if defined(__AVX512BW__)
  if constexpr (sizeof a == 64) return Pairs(_mm512_madd_epi16(__m512i(a), __m512i(b)));
#endif
#if defined(__AVX2__)
  if constexpr (sizeof a == 32) return Pairs(_mm256_madd_epi16(__m256i(a), __m256i(b)));
#endif
#if defined(__SSE2__)
  if constexpr (sizeof a == 16) return Pairs(_mm_madd_epi16(__m128i(a), __m128i(b)));
#endif
  const auto low = [](Pairs pairs) { return ((pairs & 0xFFFF) ^ 0x8000) - 0x8000; };
  return low(a) * low(b) + (a >> 16) * (b >> 16);
}

IntPack load_pairs(const std::int16_t* from) {
  IntPack pairs;
  std::memcpy(&pairs, from, sizeof pairs);
  return pairs;
}

IntPack repeat_pair(const std::int16_t* from) {
  std::int32_t pair = 0;
  std::memcpy(&pair, from, sizeof pair);
  return IntPack{} + pair;
}

template <std::size_t Count>
void store_totals(const std::array<IntPack, Count>& totals, float* out) {
#pragma GCC unroll 16
  for (std::size_t k = 0; k < Count; ++k)
    store(out + k * kFloatLanes, __builtin_convertvector(totals[k], FloatPack));
}

}  // namespace

RoundedColumns::RoundedColumns(Index rows, Index columns)
    : pairs_(rows > kMostRows ? 0 : (rows + 1) / 2) {
  tiles_.resize(2 * pairs_ * kTileWidth, (columns + kTileWidth - 1) / kTileWidth);
  prefer_huge_pages(tiles_);
  tiles_.setZero();
}

void RoundedColumns::set(Index column, const Vector& values) {
  if (pairs_ == 0) return;
  const double scale = kUnit / std::sqrt(static_cast<double>(values.size()));
  std::int16_t* entries = tiles_.col(column / kTileWidth).data() + 2 * (column % kTileWidth);
  for (Index i = 0; i < values.size(); ++i)
    entries[i / 2 * 2 * kTileWidth + i % 2] = rounded_entry(scale * values[i]);
}

void RoundedColumns::multiply(const Entries& vector, float* products) const {
  for (Index number = 0; number < tiles_.cols(); ++number) {
    const std::int16_t* tile = tiles_.col(number).data();
    std::array<IntPack, kTilePacks> totals{};
    for (Index pair = 0; pair < pairs_; ++pair, tile += 2 * kTileWidth) {
      const IntPack weights = repeat_pair(&vector[2 * pair]);
#pragma GCC unroll 16
      for (Index k = 0; k < kTilePacks; ++k)
        totals[k] += pair_products(load_pairs(tile + 2 * k * kFloatLanes), weights);
    }
    store_totals(totals, products + number * kTileWidth);
  }
}

void RoundedColumns::sum(const Entries& marks, float* sums, float* squares) const {
  Entries masks = marks;
  for (std::int16_t& mask : masks) mask = static_cast<std::int16_t>(-mask);
  const IntPack ones = IntPack{} + 0x10001;
  // Half a tile at a time, for want of registers.
  for (Index first = 0; first < padded_columns(); first += kTileWidth / 2) {
    const std::int16_t* tile = tiles_.col(first / kTileWidth).data() + 2 * (first % kTileWidth);
    std::array<IntPack, kTilePacks / 2> totals{};
    std::array<IntPack, kTilePacks / 2> square_totals{};
    for (Index pair = 0; pair < pairs_; ++pair, tile += 2 * kTileWidth) {
      const IntPack mask = repeat_pair(&masks[2 * pair]);
#pragma GCC unroll 16
      for (Index k = 0; k < kTilePacks / 2; ++k) {
        const IntPack kept = load_pairs(tile + 2 * k * kFloatLanes) & mask;
        totals[k] += pair_products(kept, ones);
        square_totals[k] += pair_products(kept, kept);
      }
    }
    store_totals(totals, sums + first);
    store_totals(square_totals, squares + first);
  }
}

}  // namespace hdsim
