#include "methods/kernels/rounded_columns.h"

#include <array>
#include <cmath>
#include <cstring>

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

using ShortPack = std::int16_t __attribute__((vector_size(kPackBytes)));
constexpr Index kRowLength = 2 * RoundedColumns::kTileWidth;
constexpr Index kCodedValues = 4;
constexpr Index kCodesInWord = 8;
// A smaller design stays in the cache, where reading it is quicker than decoding it.
constexpr Index kLeastCodedEntries = 8'000'000;

ShortPack load_row(const std::int16_t* lanes, Index row) {
  return ShortPack(load_pairs(lanes + row * kRowLength));
}

// Gives `visit` each pair of rows of one pack of a coded tile.
template <typename Visit>
void decode(const std::int16_t* lanes, Index pairs, Visit visit) {
  const std::array values{load_row(lanes, 0), load_row(lanes, 1), load_row(lanes, 2),
                          load_row(lanes, 3)};
  const auto entries = [&](ShortPack word, Index place) {
    const ShortPack low = word & static_cast<std::int16_t>(1 << (2 * place));
    const ShortPack high = word & static_cast<std::int16_t>(2 << (2 * place));
    return IntPack(high != 0 ? (low != 0 ? values[3] : values[2])
                             : (low != 0 ? values[1] : values[0]));
  };
  for (Index first = 0; first < pairs; first += kCodesInWord) {
    const ShortPack word = load_row(lanes, kCodedValues + first / kCodesInWord);
    __builtin_prefetch(lanes + (kCodedValues + first / kCodesInWord + 32) * kRowLength, 0, 2);
#pragma GCC unroll 8
    for (Index place = 0; place < kCodesInWord; ++place) {
      if (first + place < pairs) visit(first + place, entries(word, place));
    }
  }
}

}  // namespace

RoundedColumns::RoundedColumns(Index rows, Index columns)
    : pairs_(rows > kMostRows ? 0 : (rows + 1) / 2),
      columns_(columns),
      places_((columns + kTileWidth - 1) / kTileWidth) {
  plain_.resize(pairs_ * kRowLength, std::ssize(places_));
  prefer_huge_pages(plain_);
  if (rows * columns < kLeastCodedEntries || pairs_ < kCodesInWord) return;
  coded_.resize((kCodedValues + (pairs_ + kCodesInWord - 1) / kCodesInWord) * kRowLength,
                plain_.cols());
  prefer_huge_pages(coded_);
}

void RoundedColumns::set(Index column, const Vector& values) {
  if (pairs_ == 0) return;
  auto tile = plain_.col(plain_count_);
  if (column % kTileWidth == 0) tile.setZero();
  const double scale = kUnit / std::sqrt(static_cast<double>(values.size()));
  std::int16_t* entries = tile.data() + 2 * (column % kTileWidth);
  for (Index i = 0; i < values.size(); ++i)
    entries[i / 2 * kRowLength + i % 2] = rounded_entry(scale * values[i]);
  // The entry after an odd count of rows only ever meets a zero, and must not be a fifth value.
  if (values.size() % 2 == 1) entries[(pairs_ - 1) * kRowLength + 1] = entries[1];
  if ((column + 1) % kTileWidth != 0 && column + 1 < columns_) return;
  const bool coded = coded_.size() > 0 && encode(tile.data(), coded_.col(coded_count_).data());
  places_[column / kTileWidth] = {coded, coded ? coded_count_++ : plain_count_++};
}

// Returns false if a column has too many values.
bool RoundedColumns::encode(const std::int16_t* tile, std::int16_t* coded) const {
  for (Index lane = 0; lane < kRowLength; lane += 2 * kFloatLanes) {
    std::array<ShortPack, kCodedValues> values{};
    values.fill(load_row(tile + lane, 0));
    const auto unseen = [&](ShortPack row) {
      return (row != values[0]) & (row != values[1]) & (row != values[2]) & (row != values[3]);
    };
    for (Index pair = 0; pair < pairs_; ++pair) {
      const ShortPack row = load_row(tile + lane, pair);
      const ShortPack fresh = unseen(row);
      for (Index k = kCodedValues - 1; k > 0; --k) values[k] = fresh ? values[k - 1] : values[k];
      values[0] = fresh ? row : values[0];
    }
    for (Index k = 0; k < kCodedValues; ++k)
      std::memcpy(coded + lane + k * kRowLength, &values[k], kPackBytes);
    ShortPack lost{};
    ShortPack word{};
    for (Index pair = 0; pair < pairs_; ++pair) {
      const ShortPack row = load_row(tile + lane, pair);
      lost |= unseen(row);
      const Index place = pair % kCodesInWord;
      if (place == 0) word = ShortPack{};
      // Only the last few values can be equal, and their codes then combine to the last one.
      for (Index k = 1; k < kCodedValues; ++k)
        word |= (row == values[k]) & static_cast<std::int16_t>(k << (2 * place));
      std::memcpy(coded + lane + (kCodedValues + pair / kCodesInWord) * kRowLength, &word,
                  kPackBytes);
    }
    if (lane_bits(IntPack(lost) != 0) != 0) return false;
  }
  return true;
}

void RoundedColumns::multiply(const Entries& vector, float* products) const {
  for (Index number = 0; number < std::ssize(places_); ++number) {
    const Place place = places_[number];
    if (place.coded) {
      for (Index first = 0; first < kTileWidth; first += kFloatLanes) {
        IntPack total{};
        decode(&coded_(2 * first, place.number), pairs_, [&](Index pair, IntPack entries) {
          total += pair_products(entries, repeat_pair(&vector[2 * pair]));
        });
        store_totals(std::array{total}, products + number * kTileWidth + first);
      }
      continue;
    }
    const std::int16_t* tile = plain_.col(place.number).data();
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
    const Place place = places_[first / kTileWidth];
    if (place.coded) {
      for (Index j = first; j < first + kTileWidth / 2; j += kFloatLanes) {
        IntPack total{};
        IntPack square_total{};
        decode(&coded_(2 * (j % kTileWidth), place.number), pairs_,
               [&](Index pair, IntPack entries) {
                 const IntPack kept = entries & repeat_pair(&masks[2 * pair]);
                 total += pair_products(kept, ones);
                 square_total += pair_products(kept, kept);
               });
        store_totals(std::array{total}, sums + j);
        store_totals(std::array{square_total}, squares + j);
      }
      continue;
    }
    const std::int16_t* tile = plain_.col(place.number).data() + 2 * (first % kTileWidth);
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
