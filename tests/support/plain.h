#pragma once

// Slow and obvious twins of the fast code, written from the definitions.

#include "methods/core/dataset.h"
#include "methods/solvers/path_solver.h"

namespace hdsim {

Matrix plain_standardised(const Matrix& x);

Vector dense_values(const SparseFit& fit, Index columns);

/// The largest breach of the lasso's or elastic net's optimality conditions.
double optimality_gap(const Matrix& x, const PenalisedProblem& problem, const SparseFit& fit);

/// The gradient of Cox's log partial likelihood in each row's predictor, with each risk set summed
/// afresh. The predictor lacks the offset.
Vector plain_cox_gradient(const Dataset& data, Vector predictor);

/// The lasso's largest breach, as a share of its penalty, for data of any family with their
/// weights.
double relative_gap(const Dataset& data, const SparseFit& fit);

/// The Gaussian lasso by cyclic coordinate descent on `x` as it is, with no intercept.
Vector plain_lasso(const Matrix& x, const Vector& y, double lambda);

struct PlainGlm {
  Vector coefficients{};
  Matrix inverse_information{};
};

/// Newton's method on `x` as it is.
PlainGlm plain_glm(const Matrix& x, const Vector& y, Family family);

Matrix with_intercept(const Matrix& x);
Matrix plain_inverse(const Matrix& matrix);
/// a * b
Matrix plain_product(const Matrix& a, const Matrix& b);

}  // namespace hdsim
