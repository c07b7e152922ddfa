#include "methods/core/hypothesis.h"

#include <cstdlib>

#include "methods/core/errors.h"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  try {
    const hdsim::Hypothesis parsed =
        hdsim::parse_hypothesis({bytes, size}, {"x1", "x2", "x11", "a-b", "a", "b c", "1"});
    if (!parsed.contrasts.allFinite() || !parsed.values.allFinite() ||
        parsed.contrasts.rows() > parsed.contrasts.cols())
      std::abort();
  } catch (const hdsim::InputError&) {
    // A refusal is a right answer.
  }
  return 0;
}
