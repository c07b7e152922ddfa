#include <cmath>

#include <fmt/format.h>

#include "methods/core/design_cache.h"
#include "methods/core/distributions.h"
#include "methods/core/wald.h"
#include "methods/debiasing/debiasing.h"
#include "methods/debiasing/initial_lasso.h"
#include "methods/debiasing/likelihood_flags.h"
#include "methods/debiasing/projection.h"
#include "methods/debiasing/westfall_young.h"
#include "methods/families/family.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/kernels/kernels.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

/// What depends on X alone. P is the projection on the span of its rows.
struct RidgeGeometry {
  /// Column j times the response is the ridge estimate of coefficient j.
  Matrix directions{};
  /// P is the cross product of this matrix with itself.
  Matrix row_basis{};
  /// The largest entry of each row of P, off the diagonal, in size.
  Vector overlaps{};
};

Matrix ridge_directions(const Matrix& x, double ridge) {
  const bool wide = x.rows() <= x.cols();
  const Matrix turned = x.transpose();
  Matrix gram = wide ? cross_product(turned, turned) : cross_product(x, x);
  gram.diagonal().array() += ridge;
  const InverseFactor factor = InverseFactor::of(gram);
  require(factor.size() == gram.rows(), "ridge = {} is lost in rounding; raise it", ridge);
  return wide ? cross_product(factor.inverse(), x) : cross_product(turned, factor.inverse());
}

RidgeGeometry ridge_geometry(const Matrix& x, double ridge) {
  constexpr Index kBlock = 64;
  RidgeGeometry geometry{
      .directions = ridge_directions(x, ridge),
      .row_basis = orthonormal_basis(x.transpose(), first_indices(x.rows())).transpose(),
      .overlaps = Vector(x.cols())};
  parallel_for((x.cols() + kBlock - 1) / kBlock, [&](Index block, int) {
    const Index first = block * kBlock;
    const Index count = std::min(kBlock, x.cols() - first);
    Matrix part = cross_product(geometry.row_basis, geometry.row_basis.middleCols(first, count));
    part.middleRows(first, count).diagonal().setZero();
    geometry.overlaps.segment(first, count) = part.cwiseAbs().colwise().maxCoeff();
  });
  return geometry;
}

// The bound on the bias that is left comes off the estimate, and is added to the interval.
void allow_for_slack(Result& result, Index row, double slack) {
  const double se = result.get(row, Field::se);
  if (std::isnan(se)) return;
  const double excess = std::max(0.0, std::abs(result.get(row, Field::estimate)) - slack);
  result.set(row, Field::p_value, two_sided_p_value(excess / se));
  result.set(row, Field::lower, result.get(row, Field::lower) - slack);
  result.set(row, Field::upper, result.get(row, Field::upper) + slack);
}

// The slack is a fixed number, whatever the response's units, and suits a noise SD of about 1.
void warn_of_units(double sigma, Result& result) {
  if (sigma == 0 || (sigma > 0.5 && sigma < 2)) return;
  result.warn(fmt::format(
      "this method's p-values depend on the units of the response. They suit a noise SD "
      "near 1, and here it is about {0:.2g}, so they are too {1}; divide the response by {0:.2g}",
      sigma, sigma < 1 ? "large" : "small"));
}

}  // namespace

Result ridge_projection(const Dataset& data, const RidgeOptions& options, Seed seed) {
  validate(data);
  refuse_survival(data, "ridge-projection");
  const ResponseFamily& family = family_of(data.family);
  require(!family.counts, "ridge-projection needs a Gaussian or binomial response");
  require(options.ridge > 0, "ridge is {}; it must be above 0", options.ridge);
  require(options.inference.hypotheses.empty() && options.inference.subvector.empty(),
          "ridge-projection tests one column at a time");
  WaldTable table(data, options.inference);
  const InitialLasso initial(data, options.lambda, seed);
  const auto n = static_cast<double>(data.rows());
  // The source scales its columns with the divisor n - 1, and the penalty is on that scale.
  const double unit = std::sqrt((n - 1) / n);
  const Matrix x = unit * initial.model.x;
  const Vector lasso = initial.coefficients / unit;
  const auto geometry = cached<RidgeGeometry>(family.linear ? data.design_cache.get() : nullptr,
                                              fmt::format("ridge {}", options.ridge),
                                              [&] { return ridge_geometry(x, options.ridge); });
  // The ridge penalty must not shrink a forced column, so its part of the fit is taken out first.
  Vector penalised = lasso;
  penalised(data.forced).setZero();
  const Vector fitted = product(x, penalised);
  const Vector projected =
      cross_product(geometry->row_basis, product(geometry->row_basis, penalised));
  const auto p = static_cast<double>(initial.original.varying().size());
  const double rate = std::pow(std::log(std::max(p, 1.0)) / n, 0.45);

  const Indices columns = table.single_columns();
  const std::vector<Flags> doubts = likelihood_flags(data, initial.original, initial.expansion.fit,
                                                     initial.model.predictor, false);
  std::vector<double> slacks;
  for (const Index j : columns) {
    Flags flags = doubts[j];
    if (initial.original.constant(j)) flags.add(Flag::constant);
    const auto directions = geometry->directions.col(j);
    const double to_original = flags.any() ? kMissing : unit / initial.original.scaling(j).scale;
    const double factor = to_original / geometry->row_basis.col(j).squaredNorm();
    const double shrinkage = factor * (directions.dot(fitted) - projected[j]);
    const double se = factor * initial.sigma * directions.norm();
    const double estimate =
        to_original * lasso[j] + factor * directions.dot(initial.residual) + shrinkage;
    // The lasso may have missed the column, so its own estimate also tells what the penalty took.
    const double kept = directions.dot(x.col(j)) * factor / to_original;
    const double lost = contains(data.forced, j) ? 0 : estimate * (1 / kept - 1);
    if (se > 0 && std::max(std::abs(shrinkage), std::abs(lost)) > se / 2) flags.add(Flag::shrunk);
    table.add(column_term(data, j), estimate, se, flags);
    slacks.push_back(factor * geometry->overlaps[j] * rate);
  }
  Result result = table.finish_unadjusted();
  for (Index row = 0; row < result.size(); ++row) allow_for_slack(result, row, slacks[row]);
  adjust_linear_estimates(result, options.inference.adjustment, first_indices(x.cols()),
                          geometry->directions, seed);
  initial.tuned.tell(result);
  // With independent columns the projection is the identity, and there is no slack.
  if (geometry->overlaps.maxCoeff() > 1e-6) warn_of_units(initial.sigma, result);
  return result;
}

}  // namespace hdsim
