#include "scenarios/files/data_file.h"

#include <cstdint>
#include <cstdlib>

#include "methods/core/errors.h"
#include "scenarios/files/text_file.h"

// The first byte chooses the options.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace hdsim;
  if (size == 0) return 0;
  const auto chosen = [&](unsigned bit) {
    return (static_cast<unsigned char>(bytes[0]) >> bit & 1U) != 0;
  };
  DataFileOptions options{.transpose = chosen(0), .drop_missing = chosen(1), .scale = chosen(2)};
  if (chosen(3)) options.categorical = {"a"};
  if (chosen(4)) options.response_use = DataFileOptions::Response::ignored;
  if (chosen(5)) options.family = chosen(7) ? Family::poisson : Family::binomial;
  if (chosen(6)) options.missing = {"-9"};
  options.drop_missing_columns = chosen(6) && chosen(7);
  try {
    std::vector<std::string> notes;
    const std::string text = decode_text({bytes + 1, size - 1}, "fuzz", notes);
    const Dataset data =
        interpret_table(
            parse_table(text, "fuzz", {.named_rows = options.transpose, .missing = options.missing},
                        notes),
            options)
            .data;
    if (!data.x.allFinite() || !data.y.allFinite() || std::ssize(data.names) != data.x.cols())
      std::abort();
  } catch (const InputError&) {
    // A refusal is a right answer.
  }
  return 0;
}
