#include "methods/regression/backward.h"

#include <algorithm>
#include <cmath>

#include "methods/solvers/glm.h"
#include "support/base/ordering.h"

namespace hdsim {

std::map<Index, double> needed_coefficients(const Dataset& data, Indices columns) {
  constexpr double kLeastStatistic = 2;
  const Design design(data);
  const Regression regression(design, data);
  std::erase_if(columns, [&](Index j) { return contains(data.forced, j); });
  columns.resize(std::min(std::ssize(columns), data.rows() / 2));
  while (!columns.empty()) {
    const JointEstimate fit = estimate_jointly(regression, columns, data.forced).slopes;
    const Vector statistics =
        (fit.estimate.array().abs() / fit.covariance.diagonal().array().sqrt())
            .unaryExpr([](double value) { return std::isnan(value) ? 0 : value; });
    Index weakest = 0;
    if (statistics.minCoeff(&weakest) >= kLeastStatistic) {
      std::map<Index, double> signals;
      for (Index k = 0; k < std::ssize(columns); ++k)
        signals[columns[k]] = fit.estimate[k] * design.scaling(columns[k]).scale;
      return signals;
    }
    columns.erase(columns.begin() + weakest);
  }
  return {};
}

}  // namespace hdsim
