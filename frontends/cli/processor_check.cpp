// Refuses, in plain words, a processor that lacks instructions this build uses. It runs before any
// other initialiser, and is itself compiled for the oldest x86-64 processors.

#if defined(__x86_64__)

#include <cstdio>
#include <cstdlib>

namespace {

[[maybe_unused]] __attribute__((target("arch=x86-64"))) void require_instructions(
    int supported, const char* name) {
  if (supported != 0) return;
  std::fputs("hdsim: this build uses ", stderr);
  std::fputs(name, stderr);
  std::fputs(
      " instructions, which this processor lacks. Build it here, or with the portable preset.\n",
      stderr);
  std::_Exit(1);
}

__attribute__((constructor(101), target("arch=x86-64"))) void check_processor() {
  __builtin_cpu_init();
#ifdef __SSE4_2__
  require_instructions(__builtin_cpu_supports("sse4.2"), "SSE4.2");
#endif
#ifdef __AVX__
  require_instructions(__builtin_cpu_supports("avx"), "AVX");
#endif
#ifdef __AVX2__
  require_instructions(__builtin_cpu_supports("avx2"), "AVX2");
#endif
#ifdef __FMA__
  require_instructions(__builtin_cpu_supports("fma"), "FMA");
#endif
#ifdef __BMI2__
  require_instructions(__builtin_cpu_supports("bmi2"), "BMI2");
#endif
#ifdef __AVX512F__
  require_instructions(__builtin_cpu_supports("avx512f"), "AVX-512");
#endif
#ifdef __AVX512VL__
  require_instructions(__builtin_cpu_supports("avx512vl"), "AVX-512 VL");
#endif
#ifdef __AVX512VBMI2__
  require_instructions(__builtin_cpu_supports("avx512vbmi2"), "AVX-512 VBMI2");
#endif
}

}  // namespace

#endif
