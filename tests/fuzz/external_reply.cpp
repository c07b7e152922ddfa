#include <cstdlib>

#include "engine/entries/protocol.h"
#include "engine/store/outcome.h"
#include "methods/core/errors.h"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace hdsim;
  if (!reply_is_complete({bytes, size})) return 0;
  for (const bool graph : {false, true}) {
    try {
      const std::string stored =
          encode_result(parse_reply({bytes, size}, {"x1", "x2", "a:b", "error rate"}, graph));
      if (encode_result(decode_result(stored)) != stored) std::abort();
    } catch (const FitError&) {
      // A counted failure is a right answer.
    }
  }
  return 0;
}
