#include "methods/solvers/robust_covariance.h"

#include <cmath>

#include "methods/data/clusters.h"
#include "methods/data/left_out.h"
#include "methods/data/partial_likelihood.h"
#include "methods/data/resampling.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/kernels/kernels.h"
#include "support/base/execution.h"

namespace hdsim {
namespace {

// Keeps the information of the other clusters invertible, and is too small to move an estimate.
constexpr double kJackknifeRidge = 1e-9;

// Solves with the information of the other clusters. NaN if rounding has left that indefinite.
Matrix solve_with(Matrix information, Matrix sides) {
  information.diagonal().array() += kJackknifeRidge;
  InverseFactor factor = InverseFactor::of(information);
  if (factor.size() < information.rows())
    return Matrix::Constant(sides.rows(), sides.cols(), kMissing);
  for (Index k = 0; k < sides.cols(); ++k) factor.solve(sides.col(k).data(), sides.col(k).data());
  return sides;
}

// Below, the columns are `whitened`, so that the information of all rows is the identity. A step is
// the change in their coefficients when a cluster is left out. Beside it is the solution for an
// arbitrary vector, which blows up along any direction of which only that cluster knows.

double arbitrary(Index k) { return 2 + std::sin(static_cast<double>(k)); }

// With Q the cluster's weighted rows, I - Q'Q is inverted through the smaller of Q'Q and QQ'.
Matrix glm_step(const Matrix& whitened, const GlmFit& fit, const Indices& rows) {
  check_cancelled();
  Matrix q(std::ssize(rows), whitened.cols());
  Matrix sides = Matrix::Zero(q.cols(), 2);
  for (Index r = 0; r < q.rows(); ++r) {
    q.row(r) = std::sqrt(fit.variance[rows[r]]) * whitened.row(rows[r]);
    sides.col(0) -= fit.residual[rows[r]] * whitened.row(rows[r]).transpose();
    sides.col(1) += arbitrary(r) * q.row(r).transpose();
  }
  if (q.rows() >= q.cols())
    return solve_with(Matrix::Identity(q.cols(), q.cols()) - cross_product(q, q), sides);
  const Matrix turned = q.transpose();
  const Matrix rest = Matrix::Identity(q.rows(), q.rows()) - cross_product(turned, turned);
  return sides + cross_product(q, solve_with(rest, cross_product(turned, sides)));
}

// A cluster is also in the others' risk sets, so their derivatives are found afresh.
Matrix cox_step(const Matrix& whitened, const LeftOut& rest) {
  Matrix sides(whitened.cols(), 2);
  sides.col(0) = cross_product(whitened, rest.gradient());
  for (Index b = 0; b < sides.rows(); ++b) sides(b, 1) = arbitrary(b);
  return solve_with(rest.information(whitened), sides);
}

Matrix jackknife_terms(const Response& response, const Matrix& whitened, const GlmFit& fit,
                       const Units& clusters, std::vector<bool>& undetermined) {
  const bool survival = response.family().survival;
  const Units groups = survival ? jackknife_groups(clusters) : clusters;
  std::vector<Indices> members(groups.count());
  for (Index i = 0; i < response.rows(); ++i) members[groups.unit_at(i)].push_back(i);
  const Matrix lower = fit.information.lower();
  const Vector errors = lower.colwise().norm();
  Matrix terms(groups.count(), lower.cols());
  for (Index g = 0; g < groups.count(); ++g) {
    const Matrix step =
        cross_product(lower, survival ? cox_step(whitened, {response, fit.predictor, groups, g})
                                      : glm_step(whitened, fit, members[g]));
    terms.row(g) = step.col(0).transpose();
    for (Index b = 0; b < lower.cols(); ++b) {
      if (!(kJackknifeRidge * std::abs(step(b, 1)) < 1e-4 * errors[b]))
        undetermined[fit.basis[b]] = true;
    }
  }
  const auto count = static_cast<double>(groups.count());
  return std::sqrt((count - 1) / count) * terms;
}

Matrix sandwich_terms(const Response& response, const Matrix& whitened, const GlmFit& fit,
                      const Units& clusters) {
  Matrix scores(response.rows(), whitened.cols());
  if (response.family().survival) {
    const PartialLikelihood likelihood = response.partial_likelihood(fit.predictor);
    for (Index b = 0; b < scores.cols(); ++b)
      scores.col(b) = likelihood.row_scores(whitened.col(b).data());
  } else {
    scores = fit.residual.head(scores.rows()).asDiagonal() * whitened.topRows(scores.rows());
  }
  return product(cluster_terms(clusters, scores), fit.information.lower());
}

}  // namespace

Matrix robust_covariance(const Response& response, const Matrix& model_matrix, const GlmFit& fit,
                         const RobustErrors& robust, std::vector<bool>& undetermined) {
  const Matrix basis = model_matrix(Eigen::indexing::all, fit.basis);
  const Matrix whitened = product(basis, fit.information.lower().transpose());
  const Matrix terms =
      robust.sandwich ? sandwich_terms(response, whitened, fit, robust.clusters)
                      : jackknife_terms(response, whitened, fit, robust.clusters, undetermined);
  return cross_product(terms, terms);
}

}  // namespace hdsim
