#include "methods/loco/null_model.h"

#include <cmath>

#include "methods/core/random.h"
#include "methods/families/family.h"
#include "methods/loco/path_statistic.h"
#include "methods/solvers/cross_validation.h"
#include "support/base/ordering.h"

namespace hdsim {

NullModel::NullModel(Subsample& all, const Dataset& data, const LocoTestOptions& options, Seed seed)
    : family_(data.family) {
  const PenalisedProblem problem =
      PenalisedProblem::of(data, mixed_penalty(options.initial_mixing));
  const Lambda rule{.rule = LambdaRule::minimum};
  fit_ =
      tune_and_fit(all, problem, rule, seed.with("first stage"), {}, PastGrid::if_far_better).fit;
  // Weights from all rows have seen the held-out ones, so with them the second stage overfits and
  // leaves residuals that are too small.
  const FoldAdapter reweight = [&, whole = fit_](Subsample& rows, PenalisedProblem& part) {
    const SparseFit first = options.fold_weights ? fit_at(rows, part, whole.lambda) : whole;
    part.penalty_weights = Vector::Constant(rows.columns(), kInfinity);
    for (std::size_t k = 0; k < first.columns.size(); ++k)
      part.penalty_weights[first.columns[k]] = 1 / std::abs(first.values[k]);
    part.set_weight(data.forced, 0, rows.columns());
  };
  if (!fit_.columns.empty())
    fit_ = tune_and_fit(all, problem, rule, seed.with("second stage"), reweight,
                        PastGrid::if_far_better)
               .fit;
  residuals_ = response_less_offset(data) - predict(fit_, all, all.row_numbers());
  residuals_.array() -= residuals_.mean();
}

Vector NullModel::null_predictor(Subsample& all, const Indices& tested,
                                 const Vector& offset) const {
  SparseFit restricted = fit_;
  for (std::size_t k = 0; k < fit_.columns.size(); ++k) {
    if (contains(tested, fit_.columns[k])) restricted.values[k] = 0;
  }
  Vector predictor = predict(restricted, all, all.row_numbers());
  if (offset.size() > 0) predictor += offset;
  return predictor;
}

Vector NullModel::draw(const Vector& predictor, Seed seed) const {
  Random random(seed);
  Vector y = predictor;
  for (double& value : y) {
    value = family_of(family_).linear ? value + residuals_[random.below(y.size())]
                                      : family_of(family_).draw(value, random);
  }
  return y;
}

}  // namespace hdsim
