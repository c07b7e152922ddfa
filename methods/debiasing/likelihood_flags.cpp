#include "methods/debiasing/likelihood_flags.h"

#include <algorithm>

#include "methods/core/rare_columns.h"
#include "methods/families/family.h"
#include "methods/solvers/glm.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// Among many columns, a lasso's whole selection often separates the classes by overfitting, and
// the method is made for that. Only a model that is small beside the data shows real separation.
Indices telling_columns(const Dataset& data, const SparseFit& lasso) {
  const Index n = data.rows();
  const auto ones = static_cast<Index>(data.y.sum());
  const Index count = n >= 3 * data.column_count()
                          ? std::ssize(lasso.columns)
                          : std::max<Index>(2, std::min(ones, n - ones) / 10);
  return joined(data.forced, largest_coefficients(lasso, count));
}

// A lasso that gets every row right leaves a sandwich no noise to measure. If it is also nearly
// sure of them, the rows' weights have vanished, and no standard error means anything.
bool lasso_separates(const Dataset& data, const Vector& predictor, bool sandwich) {
  constexpr double kLeastWeightLeft = 0.05;
  if (((predictor.array() > 0) != (data.y.array() > 0)).any()) return false;
  const Eigen::ArrayXd odds = (-predictor.array().abs()).exp();
  const double share = data.y.mean();
  return sandwich || (odds / (1 + odds).square()).mean() < kLeastWeightLeft * share * (1 - share);
}

}  // namespace

std::vector<Flags> likelihood_flags(const Dataset& data, const Design& design,
                                    const SparseFit& lasso, const Vector& predictor,
                                    bool sandwich) {
  std::vector<Flags> flags(design.columns());
  if (family_of(data.family).linear) return flags;
  for (Index j = 0; j < design.columns(); ++j) {
    if (rests_on_few_rows(data, j)) flags[j].add(Flag::few_rows);
  }
  const Regression regression(design, data);
  for (const Index j : lasso.columns)
    flags[j].add(fit_glm(regression, regression.model_matrix({j})).flags.back());
  if (!family_of(data.family).has_classes) return flags;
  const Indices telling = telling_columns(data, lasso);
  const GlmFit fit = fit_glm(regression, regression.model_matrix(telling));
  for (std::size_t k = 0; k < telling.size(); ++k) {
    if (fit.flags[k + 1].has(Flag::separation)) flags[telling[k]].add(Flag::separation);
  }
  if ((fit.failed && fit.flags[0].has(Flag::separation)) ||
      lasso_separates(data, predictor, sandwich)) {
    for (const Index j : design.varying()) flags[j].add(Flag::separation);
  }
  return flags;
}

}  // namespace hdsim
