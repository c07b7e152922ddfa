#pragma once

#include <string_view>

#include "support/base/numbers.h"

namespace hdsim {

/// The value that a method promises for a measure.
enum class Nominal {
  none,
  zero,
  confidence,  ///< The level of the method's intervals.
  level,       ///< The significance level, where the term's null hypothesis holds.
  fdr_level,
};

enum class Better { neither, higher, lower, nearer_nominal };

struct MeasureTraits {
  /// The measure's name, up to any '@'.
  std::string_view key{};
  std::string_view label{};
  Better better = Better::neither;
  Nominal nominal = Nominal::none;
  /// A share between 0 and 1.
  bool rate = false;
  /// Two methods' values are compared replicate by replicate.
  bool paired = false;
  /// It counts a mishap, and is reported only where that occurred.
  bool occasional = false;
  /// The significance level that follows the '@'.
  double level = kMissing;
};

/// A method's own numbers, which stand as the measures of real data, have no traits.
MeasureTraits measure_traits(std::string_view name);

}  // namespace hdsim
