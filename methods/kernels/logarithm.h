#pragma once

#include <cstdint>
#include <numbers>

#include "methods/kernels/simd.h"

namespace hdsim {

/// The natural logarithm of positive normal numbers, to 1e-15 of itself.
inline Pack logarithm(Pack x) {
  using Bits = std::uint64_t __attribute__((vector_size(kPackBytes)));
  constexpr unsigned kMantissaBits = 52;
  constexpr std::uint64_t kOne = 0x3ff0000000000000U;
  constexpr std::uint64_t kRootOfHalf = 0x3fe6a09e667f3bcdU;
  constexpr std::uint64_t kTwoToThe52 = 0x4330000000000000U;
  // x is split into a power of two and a part between the roots of 1/2 and 2.
  const Bits bits = __builtin_bit_cast(Bits, x);
  const Bits power = (bits + (kOne - kRootOfHalf)) >> kMantissaBits;
  const Pack part = __builtin_bit_cast(Pack, bits - (power << kMantissaBits) + kOne);
  const Pack exponent = __builtin_bit_cast(Pack, power | kTwoToThe52) - (4503599627370496.0 + 1023);
  // The logarithm of the part is twice the inverse hyperbolic tangent of this ratio.
  const Pack ratio = (part - 1) / (part + 1);
  const Pack square = ratio * ratio;
  Pack sum{};
#pragma GCC unroll 10
  for (int odd = 19; odd > 0; odd -= 2) sum = sum * square + 2.0 / odd;
  return exponent * std::numbers::ln2 + ratio * sum;
}

}  // namespace hdsim
