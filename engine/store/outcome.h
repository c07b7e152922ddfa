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

/// An outcome as a store keeps it.
struct StoredOutcome {
  std::string series{};
  Index replicate = 0;
  double seconds = 0;
  std::string failure{};
  std::string bytes{};

  static StoredOutcome of(const std::string& series_key, const Outcome& outcome);
  [[nodiscard]] Outcome decoded() const;
};

/// The compressed form that stores keep. docs/stores.md gives its layout.
std::string encode_result(const Result& result);

/// Throws InputError if the bytes are damaged.
Result decode_result(std::string_view bytes);

/// The fits of some data sets, on their way from the process that made them.
struct OutcomeBatch {
  Index data_sets = 0;
  std::vector<StoredOutcome> outcomes{};
  /// The generators' warnings.
  std::vector<std::string> warnings{};
};

std::string encode_batch(const OutcomeBatch& batch);
OutcomeBatch decode_batch(std::string_view bytes);

}  // namespace hdsim
