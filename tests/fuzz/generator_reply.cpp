#include <cmath>

#include "scenarios/own_code/generated_reply.h"
#include "tests/fuzz/fuzzing.h"

// The first byte chooses the family, and where the reply is cut in two on its way.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace hdsim;
  using namespace hdsim::fuzzing;
  if (size == 0) return 0;
  const auto choice = static_cast<unsigned char>(bytes[0]);
  const std::string_view reply(bytes + 1, size - 1);
  ReplyScanner judge = generated_reply_scanner();
  judge(reply.substr(0, choice));
  const ReplyState state = judge(reply);
  expect(state == generated_reply_scanner()(reply), "a reply is judged alike however it arrives");
  if (state == ReplyState::partial) return 0;
  const OwnDataShape design{
      .n = 3,
      .p = 2,
      .family = std::vector{Family::gaussian, Family::binomial, Family::poisson}[choice % 3]};
  unless_refused([&] {
    const Sample sample = own_sample(parse_generated_reply(reply), design);
    expect(sample.data.x.rows() == 3 && sample.data.x.cols() == 2 && sample.data.y.size() == 3 &&
               sample.truth.coefficients.size() == 2,
           "the sample has the promised shape");
    expect(sample.data.x.allFinite() && sample.data.y.allFinite(), "the data are finite");
    expect(!sample.truth.coefficients.array().isInf().any() && !std::isinf(sample.truth.intercept),
           "the truth is finite or missing");
  });
  return 0;
}
