#include "methods/discovery/knockoff_sampler.h"

#include <algorithm>
#include <cmath>

#include "methods/core/random.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/kernels/kernels.h"
#include "support/base/errors.h"
#include "support/base/execution.h"

namespace hdsim {
namespace {

// Any feasible s gives valid knockoffs, so the search may stop well short of the optimum.
constexpr double kSettledChange = 1e-3;
constexpr int kMostSweeps = 50;

InverseFactor factor_of(const Matrix& symmetric) {
  InverseFactor factor = InverseFactor::of(symmetric);
  if (factor.size() < symmetric.rows())
    throw FitError("the knockoffs' covariance is not positive definite");
  return factor;
}

// The sampling variance of the correlations, over their squares.
double correlation_shrinkage(const Matrix& x) {
  // This floor keeps the matrix invertible when columns repeat.
  constexpr double kLeast = 1e-3;
  const auto n = static_cast<double>(x.rows());
  const Matrix tall = x.rows() < x.cols() ? Matrix(x.transpose()) : x;
  const double squares =
      cross_product(tall, tall).squaredNorm() / (n * n) - static_cast<double>(x.cols());
  const double fourth_moments =
      (x.rowwise().squaredNorm().squaredNorm() - x.cwiseAbs2().squaredNorm()) / n;
  return squares > 1e-9 ? std::clamp((fourth_moments - squares) / n / squares, kLeast, 1.0) : 1;
}

// G with (diag(d) + F'F)^-1 = diag(1 / d) - G'G, which needs no p x p matrix.
Matrix woodbury_factor(const Matrix& low_rank, const Vector& diagonal) {
  const Matrix scaled = low_rank * diagonal.cwiseInverse().asDiagonal();
  Matrix core = Matrix::Identity(low_rank.rows(), low_rank.rows());
  add_outer_product(scaled, low_rank, core);
  return product(factor_of(core).lower(), scaled);
}

}  // namespace

// Coordinate ascent on log det(2 Sigma - S) + log det S, keeping the first matrix's inverse.
KnockoffLaw::KnockoffLaw(const Matrix& correlation, std::optional<double> start)
    : pull(factor_of(correlation).inverse()) {
  // No eigenvalue of the inverse is above its largest sum of absolute entries in a column.
  s.setConstant(pull.cols(), start.value_or(1 / pull.cwiseAbs().colwise().sum().maxCoeff()));
  Matrix inverse = factor_of(2 * correlation - Matrix(s.asDiagonal())).inverse();
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    const Vector before = s;
    for (Index j = 0; j < s.size(); ++j) {
      check_cancelled();
      const Vector column = inverse.col(j);
      const double step = (1 / column[j] - s[j]) / 2;
      s[j] += step;
      inverse.noalias() += (step / (1 - step * column[j]) * column) * column.transpose();
    }
    if ((s - before).norm() <= kSettledChange * s.norm()) break;
  }
  pull = pull * s.asDiagonal();
  const Matrix covariance = 2 * Matrix(s.asDiagonal()) - s.asDiagonal() * pull;
  factor = product(factor_of(covariance).lower(), covariance);
}

KnockoffSampler::KnockoffSampler(const Matrix& x)
    : shrinkage_(correlation_shrinkage(x)),
      s_(Vector::Constant(x.cols(), shrinkage_)),
      own_sd_(Vector::Zero(x.cols())) {
  if (x.cols() > 2 * x.rows()) {
    prepare_wide(x);
  } else {
    Matrix sigma = (1 - shrinkage_) / static_cast<double>(x.rows()) * cross_product(x, x);
    sigma.diagonal().setOnes();
    follow(x, KnockoffLaw(sigma, shrinkage_));
  }
}

KnockoffSampler::KnockoffSampler(const Matrix& x, const KnockoffLaw& law)
    : shrinkage_(0), own_sd_(Vector::Zero(x.cols())) {
  follow(x, law);
}

void KnockoffSampler::follow(const Matrix& x, const KnockoffLaw& law) {
  s_ = law.s;
  mean_ = x - product(x, law.pull);
  factor_ = law.factor;
}

// Sigma is a multiple of the identity plus a matrix of rank n. Keeping s below twice that multiple,
// as the optimum does for nearly every column, gives the knockoffs' covariance the same form.
void KnockoffSampler::prepare_wide(const Matrix& x) {
  const double ceiling = 2 * shrinkage_;
  const Matrix low_rank = std::sqrt((1 - shrinkage_) / static_cast<double>(x.rows())) * x;
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    check_cancelled();
    const Vector before = s_;
    const Vector room = ceiling - s_.array();
    const Vector leverages = woodbury_factor(std::sqrt(2.0) * low_rank, room)
                                 .colwise()
                                 .squaredNorm()
                                 .transpose()
                                 .cwiseProduct(room);
    s_ = (ceiling / (2 - leverages.array())).min(0.99 * ceiling);
    if ((s_ - before).norm() <= kSettledChange * s_.norm()) break;
  }
  const Matrix root = woodbury_factor(low_rank, Vector::Constant(x.cols(), shrinkage_));
  factor_ = root * s_.asDiagonal();
  mean_ = x - x * (s_ / shrinkage_).asDiagonal() +
          product(cross_product(x.transpose(), root.transpose()), factor_);
  own_sd_ = (s_.array() * (2 - s_.array() / shrinkage_)).sqrt();
}

Matrix KnockoffSampler::draw(Seed seed) const {
  Random random(seed);
  Matrix knockoffs = mean_ + product(random.normals(mean_.rows(), factor_.rows()), factor_);
  knockoffs += random.normals(mean_.rows(), mean_.cols()) * own_sd_.asDiagonal();
  return knockoffs;
}

}  // namespace hdsim
