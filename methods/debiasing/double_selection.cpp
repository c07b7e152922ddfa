#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/core/design_cache.h"
#include "methods/core/rare_columns.h"
#include "methods/core/wald.h"
#include "methods/data/response.h"
#include "methods/debiasing/debiasing.h"
#include "methods/debiasing/plug_in_lasso.h"
#include "methods/debiasing/projection.h"
#include "methods/families/family.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

struct PartialEffect {
  double estimate = kMissing;
  double se = kMissing;
  Flags flags{};
};

// Least squares beside the controls, with the sandwich standard error.
PartialEffect effect_beside(const Matrix& x, const Vector& y, Index column,
                            const Indices& controls) {
  const Matrix basis = orthonormal_basis(x, controls);
  const Vector own = outside_span(basis, x.col(column));
  PartialEffect effect;
  if (own.isZero(0)) {
    effect.flags.add(x.col(column).isZero(0) ? Flag::constant : Flag::collinear);
    return effect;
  }
  const Vector left = outside_span(basis, y);
  effect.estimate = own.dot(left) / own.squaredNorm();
  const Vector residual = outside_span(own.normalized(), left);
  const auto n = static_cast<double>(x.rows());
  effect.se = std::sqrt(n / (n - static_cast<double>(basis.cols()) - 1)) *
              own.cwiseProduct(residual).norm() / own.squaredNorm();
  return effect;
}

}  // namespace

Result double_selection(const Dataset& data, const InferenceOptions& options) {
  validate(data);
  require(family_of(data.family).linear, "double-selection needs a Gaussian response");
  require(options.hypotheses.empty() && options.subvector.empty(),
          "double-selection tests one column at a time");
  WaldTable table(data, options);
  const Indices columns = table.single_columns();
  const Design design(data);
  const PlugInLasso lasso(design, data.forced);
  Vector y = Response(data).y();
  y.array() -= y.mean();
  std::vector<Subdesign> subdesigns = worker_subdesigns(design);
  const auto neighbours = cached<std::vector<Indices>>(
      data.design_cache.get(), fmt::format("double-selection {}", fmt::join(columns, " ")), [&] {
        std::vector<Indices> found(columns.size());
        parallel_for("columns' lassos", std::ssize(columns), [&](Index k, int worker) {
          found[k] =
              lasso.select(subdesigns[worker], lasso.x().col(columns[k]), columns[k]).columns;
        });
        return found;
      });
  const PlugInLasso::Selection among_all = lasso.select(subdesigns[0], y, -1);
  std::vector<PartialEffect> effects(columns.size());
  parallel_for(std::ssize(columns), [&](Index k, int worker) {
    const Index j = columns[k];
    const Indices predictors = contains(among_all.involved, j)
                                   ? lasso.select(subdesigns[worker], y, j).columns
                                   : among_all.columns;
    effects[k] = effect_beside(lasso.x(), y, j, joined(predictors, (*neighbours)[k]));
  });
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const double scale = design.scaling(columns[k]).scale;
    table.add(column_term(data, columns[k]), effects[k].estimate / scale, effects[k].se / scale,
              effects[k].flags);
  }
  Result result = table.finish_unadjusted();
  withhold_rare_tests(data, options.hypotheses, ErrorSource::own_rows, result);
  adjust_columns(result, options.adjustment);
  return result;
}

}  // namespace hdsim
