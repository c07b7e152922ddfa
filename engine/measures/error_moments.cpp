#include "engine/measures/error_moments.h"

#include <algorithm>
#include <cmath>

namespace hdsim {

void ErrorMoments::add(double error, double se) {
  if (std::isnan(error)) return;
  const double before = error - mean;
  mean += before / ++count;
  squares += before * (error - mean);
  if (std::isnan(se)) return;
  ++se_count;
  se_squares += se * se;
}

ErrorMoments ErrorMoments::without(double error, double se) const {
  if (std::isnan(error)) return *this;
  const double rest_mean = mean - (error - mean) / (count - 1);
  const bool has_se = !std::isnan(se);
  return {count - 1, rest_mean, std::max(squares - (error - mean) * (error - rest_mean), 0.0),
          se_count - (has_se ? 1 : 0), se_squares - (has_se ? se * se : 0)};
}

}  // namespace hdsim
