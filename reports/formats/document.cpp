#include "reports/formats/document.h"

#include <cmath>

#include <fmt/format.h>

namespace hdsim {

std::string TableCell::signs() const {
  return (mark == Mark::differs ? "*" : mark == Mark::close ? "~" : "") + cautions;
}

std::string TableCell::bracketed() const {
  return aside.empty() ? "" : interval ? "[" + aside + "]" : "(" + aside + ")";
}

std::string TableCell::plain() const {
  return text + (aside.empty() ? "" : " " + bracketed()) + signs();
}

std::string single_line(std::string_view text) {
  std::string line(text);
  for (char& letter : line) {
    if (static_cast<unsigned char>(letter) < 0x20 || letter == 0x7f) letter = ' ';
  }
  return line;
}

std::string short_number(double value) {
  if (std::isnan(value)) return "NA";
  const double size = std::abs(value);
  if (value == std::round(value) && size < 1e9) return fmt::format("{:.0f}", value + 0.0);
  if (size >= 1e6 || size < 1e-4) return fmt::format("{:.2e}", value);
  return fmt::format("{:.{}f}", value,
                     size >= 100   ? 1
                     : size >= 0.1 ? 3
                                   : 2 - static_cast<int>(std::floor(std::log10(size))));
}

std::string duration_words(double seconds) {
  if (seconds < 100) return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 1 : 0);
  return seconds < 6000 ? fmt::format("{:.1f} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace hdsim
