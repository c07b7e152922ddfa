#include "methods/regression/coefficient_table.h"

#include "methods/core/wald.h"
#include "methods/solvers/glm.h"

namespace hdsim {
namespace {

// No penalty holds a forced column back, so its coefficient stops only at the solver's tolerance.
void flag_monotone_forced(const Dataset& data, const Design& design, Result& result) {
  const Regression regression(design, data);
  const GlmFit fit = fit_glm(regression, regression.model_matrix(data.forced));
  for (std::size_t k = 0; k < data.forced.size(); ++k) {
    if (fit.flags[k].has(Flag::separation)) result.flag(data.forced[k], Flag::separation);
  }
}

}  // namespace

Result coefficient_table(const Dataset& data, Subdesign& all, const TunedFit& tuned) {
  const Design& design = all.design();
  const SparseFit& fit = tuned.fit;
  Result result;
  tuned.tell(result);
  const bool has_intercept = data.family != Family::cox;
  const Index first_column = has_intercept ? result.add(intercept_term()) + 1 : 0;
  for (Index j = 0; j < design.columns(); ++j) {
    const Index row = result.add(column_term(data, j));
    result.set(row, Field::estimate, design.constant(j) ? kMissing : 0);
    result.set(row, Field::selected, 0);
    if (design.constant(j)) result.flag(row, Flag::constant);
  }
  double intercept = fit.intercept;
  for (std::size_t k = 0; k < fit.columns.size(); ++k) {
    const Scaling scaling = all.scaling(fit.columns[k]);
    const double slope = fit.values[k] / scaling.scale;
    intercept -= slope * scaling.mean;
    result.set(first_column + fit.columns[k], Field::estimate, slope);
    result.set(first_column + fit.columns[k], Field::selected, 1);
  }
  if (has_intercept) result.set(0, Field::estimate, intercept);
  if (data.family == Family::cox) flag_monotone_forced(data, design, result);
  return result;
}

}  // namespace hdsim
