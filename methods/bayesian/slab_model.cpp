#include "methods/bayesian/slab_model.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "methods/core/errors.h"
#include "methods/kernels/exponential.h"
#include "methods/kernels/kernels.h"
#include "methods/kernels/logarithm.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// The number of steps in a sweep must not depend on the state, or the chain would be biased.
constexpr int kStepsPerSweep = 8;
constexpr double kRemovalChance = 0.75;
// Less than this share of a sum of squares is rounding error.
constexpr double kLeastShareLeft = 1e-14;
constexpr double kLeastColumnShare = 1e-10;
// A column whose log Bayes factor is this far below the best one's has no chance worth computing.
constexpr double kHopeless = 50;

// Replaces values by `weigh` of them, but by zeros wherever several packs all fall below `least`.
template <typename Weigh>
void weigh_hopeful(Vector& values, double least, const Weigh& weigh) {
  constexpr std::size_t kPacks = 4;
  for (Index j = 0; j < values.size(); j += kPacks * kLanes) {
    std::array<Pack, kPacks> packs{};
    Pack most{};
    for (std::size_t k = 0; k < kPacks; ++k) {
      packs[k] = load(&values[j + k * kLanes]);
      most = larger(most, packs[k]);
    }
    if (largest_lane(most) >= least) {
      for (Pack& pack : packs) pack = weigh(pack);
      exponentiate<double>(packs);
    } else {
      packs = {};
    }
    for (std::size_t k = 0; k < kPacks; ++k) store(&values[j + k * kLanes], packs[k]);
  }
}

}  // namespace

SlabModel::SlabModel(const SlabColumns& columns, const SlabPrior& prior, const Indices& start)
    : columns_(&columns),
      prior_(prior),
      df_(static_cast<double>(columns.rows() - columns.fixed())),
      most_free_(
          std::min(columns.count() - columns.fixed(), (columns.rows() - columns.fixed() + 1) / 2)),
      g_(std::clamp(1.0, prior.least_g, prior.most_g)),
      members_(joined(first_indices(columns.fixed()), start)) {
  members_.resize(std::min(size(), columns.fixed() + most_free_));
  // Every length is a multiple of four packs of the widest kind.
  constexpr Index kBlock = 32;
  with_y_ = with_self_ = scratch_ = chances_ =
      Vector::Zero((columns.count() + kBlock - 1) / kBlock * kBlock);
  with_members_.assign(members_.size(), with_y_);
}

void SlabModel::compute_products(Index column, Vector& products) const {
  const Vector weighted = columns_->values().col(column).cwiseProduct(weights_);
  dots(columns_->list(), weighted.data(), weighted.size(), 1, products.data());
}

void SlabModel::set_response(const Vector& y, const Vector& weights) {
  weights_ = weights;
  const Matrix& x = columns_->values();
  Matrix weighted(x.rows(), size() + 1);
  for (Index k = 0; k < size(); ++k) weighted.col(k) = x.col(members_[k]).cwiseProduct(weights);
  weighted.col(size()) = y.cwiseProduct(weights);
  y_squares_ = weighted.col(size()).dot(y);
  // Each block of columns meets all the vectors while it is in the nearest cache.
  const Index block = std::max<Index>(8, 2048 / x.rows() / 8 * 8);
  for (Index first = 0; first < x.cols(); first += block) {
    const ColumnList some =
        ColumnList(columns_->list()).subspan(first, std::min(block, x.cols() - first));
    for (Index k = 0; k <= size(); ++k)
      dots(some, weighted.col(k).data(), x.rows(), 1,
           &(k < size() ? with_members_[k] : with_y_)[first]);
    for (Index j = first; j < first + std::ssize(some); ++j)
      with_self_[j] = x.col(j).cwiseAbs2().dot(weights);
  }
}

std::vector<const double*> SlabModel::member_products() const {
  std::vector<const double*> list;
  for (const Vector& products : with_members_) list.push_back(products.data());
  return list;
}

SlabModel::Evidence SlabModel::evidence_at(double g) const {
  Matrix precision(size(), size());
  for (Index k = 0; k < size(); ++k) {
    precision.col(k) = with_members_[k](members_);
    precision(k, k) += k == 0 ? 0 : k < columns_->fixed() ? prior_.forced_precision : 1 / g;
  }
  Evidence evidence{.factor = InverseFactor::of(precision), .mode = Vector(size())};
  if (evidence.factor.size() < size()) return evidence;
  const Vector with_y = with_y_(members_);
  evidence.factor.solve(with_y.data(), evidence.mode.data());
  evidence.squares = std::max(y_squares_ - with_y.dot(evidence.mode), kLeastShareLeft * y_squares_);
  evidence.logarithm =
      -(static_cast<double>(free_size()) * std::log(g) + evidence.factor.log_determinant() +
        (prior_.known_noise ? evidence.squares : df_ * std::log(evidence.squares))) /
      2;
  return evidence;
}

// Starting afresh in each sweep keeps the rounding errors of the steps from building up.
void SlabModel::restart_from(const Evidence& evidence) {
  if (evidence.factor.size() < size())
    throw FitError("the sampler reached a model whose columns are collinear; leave some out");
  const Matrix root = evidence.factor.lower().transpose();
  covariance_ = evidence.factor.inverse();
  mode_ = evidence.mode;
  const std::vector<const double*> products = member_products();
  combine(products, mode_.data(), scratch_.size(), scratch_.data());
  left_.with_y = with_y_ - scratch_;
  left_.y_squares = evidence.squares;
  left_.squares = with_self_.array() + 1 / g_;
  for (Index k = 0; k < size(); ++k) {
    combine(ColumnList(products).first(k + 1), root.col(k).data(), scratch_.size(),
            scratch_.data());
    left_.squares -= scratch_.cwiseAbs2();
  }
  left_.squares.tail(scratch_.size() - columns_->count()).setConstant(kInfinity);
  for (const Index j : members_) left_.squares[j] = kInfinity;
}

void SlabModel::sweep(Random& random) {
  const auto free = static_cast<double>(free_size());
  if (free == 0) g_ = prior_.least_g * std::pow(prior_.most_g / prior_.least_g, random.uniform());
  Evidence evidence = evidence_at(g_);
  const double proposed = g_ * std::exp(3 * random.normal() / std::sqrt(free + 1));
  if (free > 0 && proposed >= prior_.least_g && proposed <= prior_.most_g) {
    Evidence other = evidence_at(proposed);
    if (std::log(random.uniform()) < other.logarithm - evidence.logarithm) {
      g_ = proposed;
      evidence = std::move(other);
    }
  }
  restart_from(evidence);
  for (int count = 0; count < kStepsPerSweep; ++count) step(random);
}

// A step sets one member aside, or none, and then puts one column in its place, or none.
void SlabModel::step(Random& random) {
  const bool removes = free_size() > 0 && random.uniform() < kRemovalChance;
  if (!removes && free_size() == most_free_) return;
  const Index position = removes ? columns_->fixed() + random.below(free_size()) : -1;
  if (removes) {
    weigh_without(position);
  } else {
    trial_ = left_;
  }
  const Index chosen = choose(free_size() - (removes ? 1 : 0), random);
  if (removes && chosen == members_[position]) return;
  if (removes) remove(position);
  if (chosen >= 0) add(chosen);
}

void SlabModel::weigh_without(Index position) {
  const double variance = covariance_(position, position);
  const double ratio = mode_[position] / variance;
  combine(member_products(), covariance_.col(position).data(), scratch_.size(), scratch_.data());
  trial_.squares = left_.squares + scratch_.cwiseAbs2() * (1 / variance);
  trial_.with_y = left_.with_y + ratio * scratch_;
  trial_.y_squares = left_.y_squares + ratio * mode_[position];
  trial_.squares[members_[position]] = 1 / variance;
  trial_.with_y[members_[position]] = ratio;
}

// Sets the chances to each column's Bayes factor over a common scale, and returns that scale's log.
double SlabModel::weigh_columns() {
  scratch_ = trial_.squares.cwiseMax(kLeastColumnShare * with_self_)
                 .cwiseMax(1 / g_)
                 .cwiseInverse()
                 .cwiseSqrt();
  // For now the chances hold the squares that each column would explain.
  chances_ = trial_.with_y.cwiseProduct(scratch_).cwiseAbs2();
  const double most = chances_.maxCoeff();
  double best = most / 2;
  if (prior_.known_noise) {
    weigh_hopeful(chances_, most - 2 * kHopeless,
                  [&](Pack explained) { return explained / 2 - best; });
  } else {
    const double whole = trial_.y_squares;
    const double least_left = std::max(1 - most / whole, kLeastShareLeft);
    best = -df_ / 2 * std::log(least_left);
    const double per_square = 1 / whole;
    weigh_hopeful(
        chances_, std::min(most, whole * (1 - least_left * std::exp(2 * kHopeless / df_))),
        [&](Pack explained) {
          return -df_ / 2 *
                     logarithm(larger(1 - explained * per_square, Pack{} + kLeastShareLeft)) -
                 best;
        });
  }
  chances_.array() *= scratch_.array();
  return best - std::log(g_) / 2;
}

// A model's size k has a prior in proportion to 1 / (k + 1)^2, shared evenly by the models of that
// size, which allows for the number of columns (Scott and Berger 2010). This is the ratio of one
// model's prior to that of a model with one column fewer.
double SlabModel::log_prior_ratio(Index free_members) const {
  const auto k = static_cast<double>(free_members);
  return std::log(std::pow(k / (k + 1), 2) * k /
                  (static_cast<double>(columns_->count() - columns_->fixed()) - k + 1));
}

// Returns -1 for no column. Each option is weighed by its posterior, and by the chance that a step
// from it would have come to the same `others`, which makes this an exact Gibbs step.
Index SlabModel::choose(Index others, Random& random) {
  const double log_scale = weigh_columns() + log_prior_ratio(others + 1) +
                           std::log(kRemovalChance / static_cast<double>(others + 1));
  const double none =
      (others == 0 ? 1 : 1 - kRemovalChance) * std::exp(std::min(-log_scale, 600.0));
  double left = random.uniform() * (chances_.sum() + none);
  for (Index j = columns_->fixed(); j < columns_->count(); ++j) {
    left -= chances_[j];
    if (left < 0) return j;
  }
  return -1;
}

void SlabModel::remove(Index position) {
  std::swap(left_, trial_);
  const Vector column = covariance_.col(position);
  mode_ -= column * (mode_[position] / column[position]);
  for (Index k = 0; k < size(); ++k) covariance_.col(k) -= column * (column[k] / column[position]);
  const Index last = size() - 1;
  covariance_.col(position).swap(covariance_.col(last));
  covariance_.row(position).swap(covariance_.row(last));
  covariance_.conservativeResize(last, last);
  mode_[position] = mode_[last];
  mode_.conservativeResize(last);
  members_[position] = members_[last];
  members_.pop_back();
  with_members_[position].swap(with_members_[last]);
  with_members_.pop_back();
}

void SlabModel::add(Index column) {
  Vector products = Vector::Zero(scratch_.size());
  compute_products(column, products);
  const Vector with_members = products(members_);
  Vector direction(size() + 1);
  direction << covariance_.lazyProduct(with_members), -1;
  const double square =
      std::max({left_.squares[column], kLeastColumnShare * with_self_[column], 1 / g_});
  const double coefficient = left_.with_y[column] / square;
  members_.push_back(column);
  with_members_.push_back(std::move(products));
  combine(member_products(), direction.data(), scratch_.size(), scratch_.data());
  left_.y_squares =
      std::max(left_.y_squares - coefficient * left_.with_y[column], kLeastShareLeft * y_squares_);
  left_.squares -= scratch_.cwiseAbs2() * (1 / square);
  left_.with_y += coefficient * scratch_;
  left_.squares[column] = kInfinity;
  covariance_.conservativeResizeLike(Matrix::Zero(size(), size()));
  for (Index k = 0; k < size(); ++k) covariance_.col(k) += direction * (direction[k] / square);
  mode_.conservativeResizeLike(Vector::Zero(size()));
  mode_ -= coefficient * direction;
}

SlabModel::Draw SlabModel::draw(Random& random) const {
  const Evidence evidence = evidence_at(g_);
  if (evidence.factor.size() < size()) return {mode_, 1};
  const double sd =
      prior_.known_noise ? 1 : std::sqrt(evidence.squares / (2 * random.gamma(df_ / 2)));
  const Vector normals = random.normals(size(), 1);
  return {evidence.mode + sd * evidence.factor.lower().transpose().lazyProduct(normals), sd};
}

Vector SlabModel::predictor(const Vector& coefficients) const {
  Vector sum = Vector::Zero(columns_->values().rows());
  for (Index k = 0; k < size(); ++k) sum += coefficients[k] * columns_->values().col(members_[k]);
  return sum;
}

}  // namespace hdsim
