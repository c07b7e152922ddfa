#pragma once

#include <cstdint>
#include <string_view>

namespace hdsim {

/// The key of a random stream. Each piece of work derives its own key from what it is, so its
/// draws never depend on threads or on the order of work. Stored results depend on this hash.
class Seed {
 public:
  constexpr explicit Seed(std::uint64_t value = 1) : value_(value) {}

  [[nodiscard]] constexpr Seed with(std::uint64_t number) const {
    return Seed(mix(mix(value_) ^ number));
  }

  [[nodiscard]] constexpr Seed with(std::string_view text) const {
    Seed seed = with(text.size());
    for (const char letter : text) seed = seed.with(static_cast<unsigned char>(letter));
    return seed;
  }

  [[nodiscard]] constexpr std::uint64_t value() const { return value_; }

 private:
  // The SplitMix64 output function (Steele, Lea and Flood 2014).
  static constexpr std::uint64_t mix(std::uint64_t bits) {
    bits += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
  }

  std::uint64_t value_;
};

}  // namespace hdsim
