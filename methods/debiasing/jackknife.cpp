#include "methods/debiasing/jackknife.h"

#include <utility>

#include "methods/data/left_out.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/glm.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"

namespace hdsim {
namespace {

// The step that brings the score of the lasso's columns back to the pull of their penalty. A column
// that the other clusters do not determine is held still.
Vector lasso_step(const LeftOut& rest, const Matrix& active, const Vector& whole_score) {
  if (active.cols() == 0) return {};
  Matrix information = rest.information(active);
  information.diagonal().array() += 1e-4 * information.diagonal().mean() + 1e-10;
  InverseFactor factor = InverseFactor::of(information);
  if (factor.size() < active.cols()) return Vector::Constant(active.cols(), kMissing);
  Vector step = cross_product(active, rest.gradient()) - rest.share() * whole_score;
  factor.solve(step.data(), step.data());
  return step;
}

}  // namespace

Matrix debiased_jackknife(const Dataset& data, const InitialLasso& initial, const Indices& nodes,
                          const Matrix& directions) {
  const Regression regression(initial.original, data);
  const Response& response = regression.response;
  const Indices& selected = initial.expansion.fit.columns;
  const Matrix active = regression.model_matrix(selected);
  const Vector& predictor = initial.model.predictor;
  Vector gradient = Vector::Zero(active.rows());
  Curvature curvature;
  response.evaluate(pad(predictor), gradient, curvature);
  const Vector whole_score = cross_product(active, gradient);

  Matrix decorrelated(active.rows(), std::ssize(nodes));
  for (Index k = 0; k < std::ssize(nodes); ++k)
    decorrelated.col(k) = pad(initial.model.unweighted(directions.col(k)));
  const Matrix own = regression.model_matrix(nodes).rightCols(std::ssize(nodes));

  const Units groups = jackknife_groups(Units(data));
  Matrix estimates(groups.count(), std::ssize(nodes));
  parallel_for("clusters left out", groups.count(), [&](Index g, int) {
    const LeftOut rest(response, predictor, groups, g);
    const Vector step = lasso_step(rest, active, whole_score);
    Vector change = Vector::Zero(active.rows());
    for (Index b = 0; b < step.size(); ++b) change += step[b] * active.col(b);
    const Vector residual = rest.gradient() - rest.weigh(change.data());
    for (Index k = 0; k < std::ssize(nodes); ++k) {
      const Index place = position_of(selected, nodes[k]);
      const double moved =
          place < std::ssize(selected) ? step[regression.first_slope() + place] : 0;
      const double correction = decorrelated.col(k).dot(residual) /
                                decorrelated.col(k).dot(rest.weigh(own.col(k).data()));
      estimates(g, k) = (moved + correction) / initial.original.scaling(nodes[k]).scale;
    }
  });
  return jackknife_deviations(std::move(estimates));
}

}  // namespace hdsim
