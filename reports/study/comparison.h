#pragma once

#include <string>
#include <vector>

#include "engine/measures/summary.h"
#include "reports/study/pooled_draws.h"
#include "reports/study/verdict.h"

namespace hdsim {

struct Comparison {
  PublishedValue published{};
  Measured ours{};
  DrawSpread spread{};
  Verdict verdict = Verdict::differs;
  /// For a difference: the study file's note on it, if there is one.
  std::string note{};
  /// That note gives a cause that was tested.
  bool explained = false;
  /// The value's study has a setting that was calibrated on the published values.
  bool calibrated = false;

  /// For a difference, its tested cause or the word "unexplained". Otherwise empty.
  [[nodiscard]] std::string cause() const;
};

/// The published values of the series that have run, in the published order. A sweep over
/// `kDrawKey` alone is pooled, and any other sweep has no comparisons.
std::vector<Comparison> compare_with_published(const Summary& summary);

}  // namespace hdsim
