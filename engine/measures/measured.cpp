#include "engine/measures/measured.h"

#include <cmath>

namespace hdsim {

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
  return {mean, count > 1 ? std::sqrt(squares / (count - 1) / count) : kMissing,
          static_cast<Index>(count)};
}

}  // namespace hdsim
