#pragma once

#include <string>
#include <string_view>

#include "methods/core/result.h"

namespace hdsim {

/// One method on one data set.
struct Outcome {
  Index replicate = 0;
  double seconds = 0;
  /// Empty if the method returned a result.
  std::string failure{};
  Result result{};
};

/// The compressed form that stores keep. docs/stores.md gives its layout.
std::string encode_result(const Result& result);

/// Throws InputError if the bytes are damaged.
Result decode_result(std::string_view bytes);

}  // namespace hdsim
