#include "methods/solvers/dispersion.h"

#include <cmath>

#include <fmt/format.h>

#include "methods/data/clusters.h"
#include "methods/families/family.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/glm.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// At this dispersion a test at 0.05 already rejects 0.09 of true nulls.
constexpr double kHarmfulDispersion = 1.3;
// Pearson's statistic is skewed, so it takes this many of its SDs to rule out chance.
constexpr double kClearExcess = 4.5;
// A single count at a smaller mean would swamp the statistic.
constexpr double kLeastMean = 0.1;

}  // namespace

void flag_overdispersion(const Dataset& data, const Design& design, const Indices& columns,
                         Result& result) {
  if (!family_of(data.family).counts || needs_robust_errors(data)) return;
  const Index n = design.rows();
  const Regression regression(design, data);
  const GlmFit fit = fit_glm(regression, regression.model_matrix(columns));
  if (fit.failed) return;
  double pearson = 0;
  double df = 0;
  double variance = 0;
  const Matrix model = regression.model_matrix(columns)(Eigen::indexing::all, fit.basis);
  const Vector unit_leverages =
      cross_product(fit.information.lower().transpose(), model.transpose()).colwise().squaredNorm();
  for (Index i = 0; i < n; ++i) {
    const double mean = fit.variance[i];
    if (mean < kLeastMean) continue;
    // What the fit has not taken up of this row's noise.
    const double left = std::max(0.0, 1 - mean * unit_leverages[i]);
    pearson += fit.residual[i] * fit.residual[i] / mean;
    df += left;
    variance += left * (2 + 1 / mean);
  }
  if (df < 5 || pearson < kHarmfulDispersion * df ||
      pearson - df < kClearExcess * std::sqrt(variance))
    return;
  for (Index row = 0; row < result.size(); ++row) result.flag(row, Flag::overdispersed);
  result.warn(
      fmt::format("the counts are overdispersed: about the fitted model the dispersion is "
                  "{:.3g}, where "
                  "this method assumes 1, so its p-values are too small. Use ssglm, whose standard "
                  "errors do not "
                  "assume that",
                  pearson / df));
}

}  // namespace hdsim
