#include <cstdlib>

#include "engine/entries/protocol.h"
#include "engine/store/outcome.h"
#include "methods/core/errors.h"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace hdsim;
  const std::vector<std::string> names{"x1", "x2", "a:b", "error rate"};
  if (method_reply_scanner(names)({bytes, size}) == ReplyState::partial) return 0;
  for (const bool graph : {false, true}) {
    try {
      const std::string stored =
          encode_result(parse_reply({bytes, size}, names, {.graph = graph, .offset = {1}}));
      if (encode_result(decode_result(stored)) != stored) std::abort();
    } catch (const FitError&) {
      // A counted failure is a right answer.
    }
  }
  return 0;
}
