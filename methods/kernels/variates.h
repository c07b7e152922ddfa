#pragma once

#include <array>

#include "methods/core/seed.h"
#include "methods/kernels/simd.h"

namespace hdsim {

/// Single-precision random numbers, a pack at a time. There are always sixteen streams, of
/// xoshiro128++ (Blackman and Vigna 2021), so the draws do not depend on the width of a pack.
class Variates {
 public:
  static constexpr Index kStreams = 16;

  explicit Variates(Seed seed);

  /// Between 0 and 1. `count` is a multiple of kStreams.
  void uniforms(float* out, Index count);
  /// Fills both arrays with independent standard normals, by Box and Muller (1958).
  void normals(float* first, float* second, Index count);

 private:
  using Words = std::uint32_t __attribute__((vector_size(kPackBytes)));
  using State = std::array<Words, 4>;

  static Words next(State& state);

  std::array<State, kStreams / kFloatLanes> states_{};
};

}  // namespace hdsim
