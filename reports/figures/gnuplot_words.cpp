#include "reports/figures/gnuplot_words.h"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "reports/formats/document.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// Okabe and Ito's palette, which readers with colour blindness can tell apart. The three counts
// share no factor, so a style repeats only after hundreds of series.
constexpr std::array<std::string_view, 7> kPalette = {"#0072B2", "#D55E00", "#009E73", "#000000",
                                                      "#CC79A7", "#E69F00", "#56B4E9"};
constexpr std::array<std::string_view, 5> kDashes = {"solid", "(5,3)", "(1.5,2.5)",
                                                     "(7,2.5,1.5,2.5)", "(11,4)"};
constexpr std::array<int, 8> kSymbols = {7, 4, 9, 12, 5, 6, 11, 8};

}  // namespace

// Inside single quotes there are no backticks, macros or escapes. A doubled quote is misread at the
// start of a string, so a typographic apostrophe takes a quote's place.
std::string gnuplot_text(std::string_view text) {
  return "'" + replace_all(single_line(text), "'", "\xE2\x80\x99") + "'";
}

std::string colour_words(Index colour) {
  return fmt::format("lc rgb '{}'", colour < 0 ? "#b4b4b4" : kPalette.at(colour % kPalette.size()));
}

std::string line_words(Index colour) {
  if (colour < 0) return colour_words(colour) + " lw 0.5*line";
  return fmt::format("{} lw 1.1*line dt {}", colour_words(colour),
                     kDashes.at(colour % kDashes.size()));
}

std::string symbol_words(Index colour, double size) {
  return fmt::format("pt {} ps {}*symbol", colour < 0 ? 7 : kSymbols.at(colour % kSymbols.size()),
                     size);
}

void Extent::cover(double value) {
  if (!std::isfinite(value)) return;
  low = std::min(low, value);
  high = std::max(high, value);
}

Extent Extent::padded() const {
  if (low > high) return {0, 1};
  const double margin = high - low > 1e-9 * std::abs(high) ? 0.05 * (high - low)
                                                           : std::max(0.05 * std::abs(high), 0.05);
  return {low - margin, high + margin};
}

double Extent::tic_step(double intervals) const {
  const double least = high > low ? (high - low) / intervals : 1;
  const double unit = std::pow(10, std::floor(std::log10(least)));
  return unit * (least <= unit ? 1 : least <= 2 * unit ? 2 : least <= 5 * unit ? 5 : 10);
}

std::string Extent::range() const { return fmt::format("[{:.12e}:{:.12e}]", low, high); }

}  // namespace hdsim
