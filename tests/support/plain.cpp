#include "tests/support/plain.h"

#include <cmath>

#include <Eigen/LU>

#include "methods/families/family.h"
#include "support/base/ordering.h"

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

namespace {

Vector unit_weights(const Dataset& data) {
  return data.weights.size() > 0 ? Vector(data.weights / data.weights.mean())
                                 : Vector::Ones(data.y.size());
}

}  // namespace

Vector plain_cox_gradient(const Dataset& data, Vector predictor) {
  const Index n = data.y.size();
  if (data.offset.size() > 0) predictor += data.offset;
  const Vector weights = unit_weights(data);
  Vector gradient = weights.cwiseProduct(data.events);
  for (Index i = 0; i < n; ++i) {
    if (data.events[i] == 0) continue;
    Indices at_risk;
    Indices tied;
    for (Index k = 0; k < n; ++k) {
      if (data.y[k] < data.y[i] || (!data.strata.empty() && data.strata[k] != data.strata[i]))
        continue;
      at_risk.push_back(k);
      if (data.y[k] == data.y[i] && data.events[k] == 1) tied.push_back(k);
    }
    const auto gone = static_cast<double>(position_of(tied, i));
    const double top = predictor(at_risk).maxCoeff();
    Vector risks = Vector::Zero(n);
    for (const Index k : at_risk) risks[k] = weights[k] * std::exp(predictor[k] - top);
    if (data.ties == Ties::efron) risks(tied) *= 1 - gone / static_cast<double>(tied.size());
    gradient -= weights(tied).mean() / risks.sum() * risks;
  }
  return gradient;
}

double relative_gap(const Dataset& data, const SparseFit& fit) {
  const auto n = static_cast<double>(data.y.size());
  const Vector weights = unit_weights(data);
  Matrix z = data.x;
  for (Index j = 0; j < z.cols(); ++j) {
    z.col(j).array() -= weights.dot(z.col(j)) / n;
    z.col(j) /= std::sqrt(weights.dot(z.col(j).cwiseAbs2()) / n);
  }
  Vector predictor = Vector::Constant(z.rows(), fit.intercept);
  for (std::size_t k = 0; k < fit.columns.size(); ++k)
    predictor += fit.values[k] * z.col(fit.columns[k]);
  Vector gradient(z.rows());
  if (data.family == Family::cox) {
    gradient = plain_cox_gradient(data, predictor);
  } else {
    if (data.offset.size() > 0) predictor += data.offset;
    for (Index i = 0; i < z.rows(); ++i)
      gradient[i] = weights[i] * (data.y[i] - family_of(data.family).mean(predictor[i]));
  }
  const Vector beta = dense_values(fit, z.cols());
  double gap = 0;
  for (Index j = 0; j < z.cols(); ++j) {
    const double share = z.col(j).dot(gradient) / n / fit.lambda;
    const double breach = contains(data.forced, j) ? std::abs(share)
                          : beta[j] == 0           ? std::abs(share) - 1
                                                   : std::abs(share - std::copysign(1, beta[j]));
    gap = breach <= gap ? gap : breach;
  }
  return gap;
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
