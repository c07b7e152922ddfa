#pragma once

// Text, styles and scales in gnuplot's language.

#include <string>

#include "methods/core/types.h"

namespace hdsim {

/// A string in which gnuplot expands nothing.
std::string gnuplot_text(std::string_view text);

/// Each series differs from the others in all three, so that it can be told apart in grey.
std::string colour_words(Index colour);
std::string line_words(Index colour);
std::string symbol_words(Index colour, double size);

/// The span of an axis.
struct Extent {
  double low = kInfinity;
  double high = -kInfinity;

  void cover(double value);
  /// With a margin, and never empty.
  [[nodiscard]] Extent padded() const;
  /// A round step that gives at most this many intervals.
  [[nodiscard]] double tic_step(double intervals) const;
  [[nodiscard]] std::string range() const;
};

}  // namespace hdsim
