#include "methods/debiasing/plug_in_lasso.h"

#include <cmath>

#include "methods/core/distributions.h"
#include "methods/debiasing/projection.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/path_solver.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

constexpr Index kStartingColumns = 5;
constexpr int kMostLoadingRounds = 15;

// The source's penalty is beside the residual sum of squares, and the solvers' beside half its
// mean.
double plug_in_penalty(Index rows, Index columns) {
  const auto n = static_cast<double>(rows);
  const double level = 0.1 / std::log(n) / (2 * static_cast<double>(std::max<Index>(columns, 1)));
  return 1.1 * upper_quantile(level) / std::sqrt(n);
}

}  // namespace

PlugInLasso::PlugInLasso(const Design& design, Indices forced)
    : x_(design.standardised()),
      squares_(x_.cwiseAbs2()),
      forced_(std::move(forced)),
      lambda_(plug_in_penalty(design.rows(), std::ssize(design.varying()) - 1)) {}

Vector PlugInLasso::residual_on(const Indices& columns, const Vector& response) const {
  return outside_span(orthonormal_basis(x_, columns), response);
}

PlugInLasso::Selection PlugInLasso::select(Subdesign& all, const Vector& response,
                                           Index left_out) const {
  Indices forced = forced_;
  std::erase(forced, left_out);
  Vector correlations = cross_product(x_, residual_on(forced, response)).cwiseAbs();
  correlations(forced).setZero();
  if (left_out >= 0) correlations[left_out] = 0;
  Selection selection{.columns = joined(forced, largest(as_span(correlations), kStartingColumns))};
  selection.involved = selection.columns;
  SparseFit fit;
  for (int round = 0; round < kMostLoadingRounds; ++round) {
    const Vector residual = residual_on(selection.columns, response);
    const double sd = residual.norm() / std::sqrt(static_cast<double>(x_.rows()));
    // After an exact fit there is no noise to set a penalty by.
    if (sd == 0) break;
    PenalisedProblem problem{.response = Response(response)};
    // A factor of zero would free a column whose rows happen to be fitted exactly.
    problem.penalty_factors =
        cross_product(squares_, residual.normalized().cwiseAbs2()).cwiseSqrt().cwiseMax(1e-3);
    problem.set_factor(forced, 0, x_.cols());
    if (left_out >= 0) problem.penalty_factors[left_out] = kInfinity;
    fit = fit_at(all, problem, (round == 0 ? 0.5 : 1) * lambda_ * sd, round == 0 ? nullptr : &fit);
    const Indices before = std::exchange(selection.columns, joined(forced, fit.columns));
    selection.involved = joined(selection.involved, fit.columns);
    const bool repeated = round > 0 && std::ranges::is_permutation(before, selection.columns);
    if (repeated || selection.columns.size() == forced.size()) break;
  }
  return selection;
}

}  // namespace hdsim
