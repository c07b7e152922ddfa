#include "engine/measures/measured.h"

#include <cmath>

namespace hdsim {

double beyond_rounding(double gap, double size) {
  constexpr double kRoundingShare = 1e-12;
  return std::abs(gap) < kRoundingShare * std::abs(size) ? 0 : gap;
}

MeanAndError mean_and_error(const std::vector<double>& values) {
  double count = 0;
  double sum = 0;
  for (const double value : values) {
    if (std::isnan(value)) continue;
    ++count;
    sum += value;
  }
  const double mean = sum / count;
  double squares = 0;
  for (const double value : values)
    squares += std::isnan(value) ? 0 : (value - mean) * (value - mean);
  const double spread = count > 1 ? std::sqrt(squares / (count - 1)) : kMissing;
  return {mean, beyond_rounding(spread, mean) / std::sqrt(count), static_cast<Index>(count)};
}

}  // namespace hdsim
