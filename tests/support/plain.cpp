#include "tests/support/plain.h"

#include <cmath>

#include <Eigen/LU>

#include "methods/families/family.h"

namespace hdsim {

Matrix plain_product(const Matrix& a, const Matrix& b) { return a.lazyProduct(b); }

Matrix plain_inverse(const Matrix& matrix) { return matrix.inverse(); }

Matrix with_intercept(const Matrix& x) {
  Matrix full = Matrix::Ones(x.rows(), x.cols() + 1);
  full.rightCols(x.cols()) = x;
  return full;
}

Matrix plain_standardised(const Matrix& x) {
  Matrix z = x.rowwise() - x.colwise().mean();
  for (Index j = 0; j < z.cols(); ++j) {
    const bool varies = x.col(j).minCoeff() < x.col(j).maxCoeff();
    z.col(j) *= varies ? std::sqrt(static_cast<double>(z.rows())) / z.col(j).norm() : 0;
  }
  return z;
}

Vector dense_values(const SparseFit& fit, Index columns) {
  Vector values = Vector::Zero(columns);
  for (std::size_t k = 0; k < fit.columns.size(); ++k) values[fit.columns[k]] = fit.values[k];
  return values;
}

double optimality_gap(const Matrix& x, const PenalisedProblem& problem, const SparseFit& fit) {
  const Matrix z = plain_standardised(x);
  const Vector beta = dense_values(fit, x.cols());
  Vector residual = plain_product(z, beta).array() + fit.intercept;
  residual = problem.response.with_offset(residual);
  for (Index i = 0; i < z.rows(); ++i)
    residual[i] = problem.response.y()[i] - problem.response.family().mean(residual[i]);
  const double mixing =
      problem.penalty.kind == PenaltyKind::elastic_net ? problem.penalty.mixing : 1;
  double gap = std::abs(residual.mean());
  for (Index j = 0; j < z.cols(); ++j) {
    const double gradient = z.col(j).dot(residual) / static_cast<double>(z.rows());
    if (std::isinf(problem.factor(j))) {
      gap = std::max(gap, std::abs(beta[j]));
      continue;
    }
    const double penalty = fit.lambda * problem.factor(j);
    gap =
        std::max(gap, beta[j] == 0 ? std::abs(gradient) - penalty * mixing
                                   : std::abs(gradient - penalty * (std::copysign(mixing, beta[j]) +
                                                                    (1 - mixing) * beta[j])));
  }
  return gap;
}

Vector plain_lasso(const Matrix& x, const Vector& y, double lambda) {
  Vector beta = Vector::Zero(x.cols());
  Vector residual = y;
  for (double change = 1; change > 1e-12;) {
    change = 0;
    for (Index j = 0; j < x.cols(); ++j) {
      const double squares = x.col(j).squaredNorm();
      if (squares == 0) continue;
      const double target = x.col(j).dot(residual) + squares * beta[j];
      const double step =
          std::copysign(std::max(std::abs(target) - static_cast<double>(x.rows()) * lambda, 0.0),
                        target) /
              squares -
          beta[j];
      beta[j] += step;
      residual -= step * x.col(j);
      change = std::max(change, std::abs(step));
    }
  }
  return beta;
}

PlainGlm plain_glm(const Matrix& x, const Vector& y, Family family) {
  PlainGlm fit{.coefficients = Vector::Zero(x.cols())};
  for (int iteration = 0; iteration < 200; ++iteration) {
    Vector mean = plain_product(x, fit.coefficients);
    Matrix weighted = x;
    for (Index i = 0; i < x.rows(); ++i) {
      mean[i] = family_of(family).mean(mean[i]);
      if (family != Family::gaussian)
        weighted.row(i) *= family == Family::poisson ? mean[i] : mean[i] * (1 - mean[i]);
    }
    fit.inverse_information = plain_inverse(plain_product(x.transpose(), weighted));
    const Vector step =
        plain_product(fit.inverse_information, plain_product(x.transpose(), y - mean));
    fit.coefficients += step / (family == Family::gaussian ? 1 : std::max(1.0, step.norm()));
    if (step.norm() < 1e-11) break;
  }
  return fit;
}

}  // namespace hdsim
