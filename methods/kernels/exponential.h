#pragma once

#include <array>

#include "methods/kernels/simd.h"

namespace hdsim {

template <typename Real>
struct ExponentialTerms;

template <>
struct ExponentialTerms<double> {
  using Bits = std::uint64_t __attribute__((vector_size(kPackBytes)));
  static constexpr unsigned kMantissaBits = 52;
  static constexpr double kLimit = 700;
  // Adding 1.5 * 2^52 rounds to a whole number and leaves it, with the bias, in the low bits.
  static constexpr double kRounder = 6755399441055744.0 + 1023;
  static constexpr std::array kLog2 = {0.6931471803691238, 1.9082149292705877e-10};
  static constexpr std::array kTaylor = {1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320,
                                         1.0 / 5040,     1.0 / 720,     1.0 / 120,    1.0 / 24,
                                         1.0 / 6,        0.5,           1.0};
};

template <>
struct ExponentialTerms<float> {
  using Bits = std::uint32_t __attribute__((vector_size(kPackBytes)));
  static constexpr unsigned kMantissaBits = 23;
  static constexpr float kLimit = 40;
  static constexpr float kRounder = 12582912.0F + 127;
  static constexpr std::array kLog2 = {0.693359375F, -2.12194440e-4F};
  static constexpr std::array kTaylor = {1.0F / 720, 1.0F / 120, 1.0F / 24, 1.0F / 6, 0.5F, 1.0F};
};

/// exp(x) - Less, to 1e-14 relative in double precision and 1e-6 in single, with x held within
/// kLimit. NaN stays NaN. Each step is a long chain of dependent instructions, so several packs go
/// through it side by side.
template <typename Real, int Less = 0, std::size_t Count>
[[gnu::always_inline]] inline void exponentiate(std::array<PackOf<Real>, Count>& x) {
  using Terms = ExponentialTerms<Real>;
  using Packed = PackOf<Real>;
  const Packed limit = Packed{} + Terms::kLimit;
  std::array<Packed, Count> powers{};
  std::array<Packed, Count> sums{};
#pragma GCC unroll 16
  for (std::size_t k = 0; k < Count; ++k) {
    x[k] = limit < x[k] ? limit : x[k];
    x[k] = -limit > x[k] ? -limit : x[k];
    const Packed shifted = x[k] * static_cast<Real>(1.4426950408889634) + Terms::kRounder;
    const Packed whole = shifted - Terms::kRounder;
    x[k] = x[k] - whole * Terms::kLog2[0] - whole * Terms::kLog2[1];
    const auto bits = __builtin_bit_cast(typename Terms::Bits, shifted) << Terms::kMantissaBits;
    powers[k] = __builtin_bit_cast(Packed, bits);
    sums[k] = Packed{} + Terms::kTaylor[0];
  }
#pragma GCC unroll 11
  for (std::size_t term = 1; term < Terms::kTaylor.size(); ++term) {
#pragma GCC unroll 16
    for (std::size_t k = 0; k < Count; ++k) sums[k] = sums[k] * x[k] + Terms::kTaylor[term];
  }
#pragma GCC unroll 16
  for (std::size_t k = 0; k < Count; ++k)
    x[k] = sums[k] * (x[k] * powers[k]) + (powers[k] - static_cast<Real>(Less));
}

}  // namespace hdsim
