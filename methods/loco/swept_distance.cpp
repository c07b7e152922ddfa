#include "methods/loco/swept_distance.h"

#include <algorithm>

#include "methods/loco/path_integral.h"
#include "methods/solvers/swept_path.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// Past this, the swept matrix leaves the second cache.
constexpr Index kMostSweptColumns = 400;
constexpr int kSweepsBetweenLooks = 32;

// The error is at most about 1e-15 over the square of the least pivot, as a share of a statistic.
// The margin is over a hundred times that.
PathDistance with_margins(std::vector<double> values, double least_pivot) {
  std::vector<double> margins = values;
  for (double& margin : margins) margin *= 1e-5 + 2e-13 / (least_pivot * least_pivot);
  return {std::move(values), std::move(margins)};
}

}  // namespace

bool suits_sweeps(const Subdesign& subdesign, const PenalisedProblem& problem) {
  return subdesign.gram().size() > 0 && subdesign.columns() <= kMostSweptColumns &&
         has_exact_path(problem);
}

PathDistance swept_distance(Subdesign& subdesign, const PenalisedProblem& problem,
                            const Indices& dropped, const std::vector<PathNorm>& norms,
                            const std::function<bool(const PathDistance&)>& enough) {
  SweptPath full(subdesign, problem);
  while (full.next_column() >= 0 && !contains(dropped, full.next_column())) full.advance();
  if (full.next_column() < 0) return with_margins(std::vector<double>(norms.size()), 1);
  SweptPath other = full;
  other.leave_out(dropped);
  PathIntegral integral(norms, full.length());
  Vector difference(full.length());
  const auto so_far = [&] {
    return with_margins(integral.values(), std::min(full.least_pivot(), other.least_pivot()));
  };
  for (int knots = 1;; ++knots) {
    SweptPath& first = full.next_lambda() >= other.next_lambda() ? full : other;
    const double lambda = first.next_lambda();
    for (Index j = 0; j < difference.size(); j += kLanes)
      store(&difference[j], full.coefficients(j, lambda) - other.coefficients(j, lambda));
    integral.add(lambda, difference);
    if (lambda == 0) break;
    if (knots % kSweepsBetweenLooks == 0) {
      check_cancelled();
      if (enough && enough(so_far())) break;
    }
    first.advance();
  }
  return so_far();
}

}  // namespace hdsim
