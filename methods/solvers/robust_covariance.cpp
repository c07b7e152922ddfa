#include "methods/solvers/robust_covariance.h"

#include <cmath>

#include "methods/data/clusters.h"
#include "methods/data/partial_likelihood.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/kernels/kernels.h"
#include "support/base/execution.h"

namespace hdsim {
namespace {

// Keeps the information of the other clusters invertible, and is too small to move an estimate.
constexpr double kJackknifeRidge = 1e-9;

// Solves (I - Q'Q) u = b for each column b, through the smaller of Q'Q and QQ'.
Matrix solve_without(const Matrix& q, const Matrix& b) {
  const bool few_rows = q.rows() < q.cols();
  const Matrix turned = q.transpose();
  Matrix rest = few_rows ? -cross_product(turned, turned) : -cross_product(q, q);
  rest.diagonal().array() += 1 + kJackknifeRidge;
  InverseFactor factor = InverseFactor::of(rest);
  if (factor.size() < rest.rows()) return Matrix::Constant(b.rows(), b.cols(), kMissing);
  Matrix solved = few_rows ? cross_product(turned, b) : b;
  for (Index k = 0; k < b.cols(); ++k) factor.solve(solved.col(k).data(), solved.col(k).data());
  return few_rows ? Matrix(b + cross_product(q, solved)) : solved;
}

// The columns are `whitened`, so that the information of all clusters is the identity.
Matrix jackknife_terms(const Matrix& whitened, const GlmFit& fit, const Units& clusters,
                       std::vector<bool>& undetermined) {
  std::vector<Indices> members(clusters.count());
  for (Index i = 0; i < std::ssize(clusters.rows()); ++i) members[clusters.unit_at(i)].push_back(i);
  const Matrix lower = fit.information.lower();
  const Vector errors = lower.colwise().norm();
  Matrix terms(clusters.count(), lower.cols());
  for (Index g = 0; g < clusters.count(); ++g) {
    check_cancelled();
    Matrix q(std::ssize(members[g]), lower.cols());
    // Beside the cluster's score is an arbitrary vector. The solution for that one blows up along
    // any direction of which only this cluster knows.
    Matrix sides = Matrix::Zero(lower.cols(), 2);
    for (Index r = 0; r < q.rows(); ++r) {
      const Index i = members[g][r];
      q.row(r) = std::sqrt(fit.variance[i]) * whitened.row(i);
      sides.col(0) += fit.residual[i] * whitened.row(i).transpose();
      sides.col(1) += (2 + std::sin(static_cast<double>(r))) * q.row(r).transpose();
    }
    const Matrix solved = cross_product(lower, solve_without(q, sides));
    terms.row(g) = solved.col(0).transpose();
    for (Index b = 0; b < lower.cols(); ++b) {
      if (!(kJackknifeRidge * std::abs(solved(b, 1)) < 1e-4 * errors[b]))
        undetermined[fit.basis[b]] = true;
    }
  }
  const auto count = static_cast<double>(clusters.count());
  return std::sqrt((count - 1) / count) * terms;
}

Matrix sandwich_terms(const Response& response, const Matrix& whitened, const GlmFit& fit,
                      const Units& clusters) {
  const PartialLikelihood likelihood = response.partial_likelihood(fit.predictor);
  Matrix scores(response.rows(), whitened.cols());
  for (Index b = 0; b < scores.cols(); ++b)
    scores.col(b) = likelihood.row_scores(whitened.col(b).data());
  return product(cluster_terms(clusters, scores), fit.information.lower());
}

}  // namespace

Matrix robust_covariance(const Response& response, const Matrix& model_matrix, const GlmFit& fit,
                         const Units& clusters, std::vector<bool>& undetermined) {
  const Matrix basis = model_matrix(Eigen::indexing::all, fit.basis);
  const Matrix whitened = product(basis, fit.information.lower().transpose());
  const Matrix terms = response.family().survival
                           ? sandwich_terms(response, whitened, fit, clusters)
                           : jackknife_terms(whitened, fit, clusters, undetermined);
  return cross_product(terms, terms);
}

}  // namespace hdsim
