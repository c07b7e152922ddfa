#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>
#include <utility>

#include <boost/math/tools/minima.hpp>
#include <fmt/format.h>

#include "methods/bayesian/bayesian.h"
#include "methods/core/wald.h"
#include "methods/data/design.h"
#include "methods/kernels/kernels.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// An effect whose prior variance is this small, for a response of variance 1, is none.
constexpr double kNoEffect = 1e-12;

/// The free columns, each with variance 1 (divisor n - 1), and the response. All are then adjusted
/// for the forced columns.
struct SusieData {
  SusieData(const Dataset& data, const Design& design);

  Index rows;
  /// What each column here is in the data, and what its coefficient is to be multiplied by.
  Indices columns;
  std::vector<double> factors;
  Matrix x;  // Padded, as is y.
  Vector y;
  std::vector<const double*> list;
  Eigen::ArrayXd squares;
  double y_sd = 1;
};

SusieData::SusieData(const Dataset& data, const Design& design)
    : rows(data.rows()), x(Matrix::Zero(padded(rows), design.columns())) {
  std::vector<Vector> basis{Vector::Ones(rows).normalized()};
  const auto adjusted = [&](Vector values) {
    for (const Vector& direction : basis) values -= direction.dot(values) * direction;
    return values;
  };
  const auto root = std::sqrt(static_cast<double>(rows - 1));
  const double shrinkage = root / std::sqrt(static_cast<double>(rows));
  for (const Index j : data.forced) {
    const Vector left = adjusted(shrinkage * design.standardised(j));
    if (left.norm() > 1e-6 * root) basis.emplace_back(left.normalized());
  }
  y = pad(adjusted(response_less_offset(data)));
  y_sd = y.norm() / root;
  require(y_sd > 0, "the offset and the forced columns leave nothing of the response to explain");
  y /= y_sd;
  for (const Index j : design.varying()) {
    const Vector left = adjusted(shrinkage * design.standardised(j));
    if (left.norm() <= 1e-6 * root) continue;
    x.col(std::ssize(columns)).head(rows) = left;
    list.push_back(x.col(std::ssize(columns)).data());
    columns.push_back(j);
    factors.push_back(y_sd * shrinkage / design.scaling(j).scale);
  }
  squares = x.leftCols(std::ssize(columns)).colwise().squaredNorm().transpose();
  rows -= std::ssize(basis) - 1;
}

/// The posterior of a model in which exactly one column has an effect.
struct SingleEffect {
  double prior_variance = 0;
  /// For each column: its chance of being the one, and the first two moments of its effect.
  Eigen::ArrayXd chances{};
  Eigen::ArrayXd means{};
  Eigen::ArrayXd second_moments{};
  Vector fitted{};
  /// The Kullback-Leibler divergence of the posterior from the prior.
  double divergence = 0;
};

class SingleEffectRegression {
 public:
  SingleEffectRegression(const SusieData& data, const Vector& residual, double noise)
      : data_(&data),
        noise_(noise),
        products_(data.squares.size()),
        alike_(data.squares.maxCoeff() - data.squares.minCoeff() < 1e-9 * data.squares[0]) {
    dots(data.list, residual.data(), residual.size(), 1, products_.data());
    half_squares_ = products_.square() / (2 * noise * data.squares);
  }

  // As in the authors' program, the better of the old value and the optimum must also beat none.
  [[nodiscard]] double best_prior_variance(double old) {
    // Where no column's statistic exceeds 1, every Bayes factor is below 1.
    if (half_squares_.maxCoeff() <= 0.5) return 0;
    const auto loss = [&](double logarithm) { return -log_bayes_factor(std::exp(logarithm)); };
    const auto [place, least] = boost::math::tools::brent_find_minima(loss, -30.0, 15.0, 24);
    const double at_old = old > 0 ? loss(std::log(old)) : 0;
    return std::min(least, at_old) >= 0 ? 0 : at_old < least ? old : std::exp(place);
  }

  void update(SingleEffect& effect) {
    const double variance = effect.prior_variance;
    const double log_factor = log_bayes_factor(variance);
    effect.chances = weights_ / weights_.sum();
    const Eigen::ArrayXd spread = variance / (1 + data_->squares * (variance / noise_));
    const Eigen::ArrayXd given = spread * products_ / noise_;
    effect.means = effect.chances * given;
    effect.second_moments = effect.chances * (spread + given.square());
    effect.fitted.setZero();
    if (variance > 0)
      combine(data_->list, effect.means.data(), effect.fitted.size(), effect.fitted.data());
    effect.divergence =
        (2 * products_ * effect.means - data_->squares * effect.second_moments).sum() /
            (2 * noise_) -
        log_factor;
  }

 private:
  // Also leaves each column's Bayes factor, over a common scale, in weights_.
  double log_bayes_factor(double variance) {
    if (alike_) {
      const double ratio = data_->squares[0] * variance / noise_;
      weights_ = half_squares_ * (ratio / (1 + ratio)) - std::log1p(ratio) / 2;
    } else {
      const Eigen::ArrayXd ratios = data_->squares * (variance / noise_);
      weights_ = half_squares_ * ratios / (1 + ratios) - ratios.log1p() / 2;
    }
    const double most = weights_.maxCoeff();
    weights_ = (weights_ - most).max(-300).exp();
    return most + std::log(weights_.mean());
  }

  const SusieData* data_;
  double noise_;
  Eigen::ArrayXd products_, half_squares_, weights_;
  bool alike_;  // The columns have equal squares, which spares a logarithm for each.
};

// Iterative Bayesian stepwise selection: each effect is fitted in turn to what the others leave.
std::vector<SingleEffect> fit_effects(const SusieData& data, const SusieOptions& options,
                                      Result& result) {
  std::vector<SingleEffect> effects(
      std::min(options.effects, std::ssize(data.columns)),
      {.prior_variance = options.prior_variance, .fitted = Vector::Zero(data.y.size())});
  const auto n = static_cast<double>(data.rows);
  Vector residual = data.y;
  double noise = 1;
  double bound = -kInfinity;
  for (Index round = 1; round <= options.iterations; ++round) {
    double squares = 0;
    double divergence = 0;
    for (SingleEffect& effect : effects) {
      check_cancelled();
      residual += effect.fitted;
      SingleEffectRegression regression(data, residual, noise);
      if (options.estimate_prior_variance)
        effect.prior_variance = regression.best_prior_variance(effect.prior_variance);
      regression.update(effect);
      residual -= effect.fitted;
      squares += (data.squares * effect.second_moments).sum() - effect.fitted.squaredNorm();
      divergence += effect.divergence;
    }
    squares += residual.squaredNorm();
    const double next =
        -n / 2 * std::log(2 * std::numbers::pi * noise) - squares / (2 * noise) - divergence;
    if (next - std::exchange(bound, next) < options.tolerance) {
      result.note(fmt::format("noise SD = {:.6g}, after {} iterations",
                              data.y_sd * std::sqrt(noise), round));
      return effects;
    }
    noise = std::max(squares / n, 1e-14);
  }
  result.warn(fmt::format("the fit did not converge in {} iterations; raise iterations",
                          options.iterations));
  return effects;
}

// The fewest columns that reach the coverage; none if any two of them are too little correlated.
Indices credible_set(const SusieData& data, const SingleEffect& effect,
                     const SusieOptions& options) {
  Indices set;
  double covered = 0;
  double last = 0;
  for (const Index j : descending_order(std::span(effect.chances.data(), effect.chances.size()))) {
    // Identical columns have equal chances, and are not parted.
    if (covered >= options.coverage && effect.chances[j] < last * (1 - 1e-9)) break;
    for (const Index other : set) {
      const double product = dot(data.list[j], data.list[other], data.y.size());
      if (std::abs(product) < options.purity * std::sqrt(data.squares[j] * data.squares[other]))
        return {};
    }
    set.push_back(j);
    last = effect.chances[j];
    covered += last;
  }
  return set;
}

// A column belongs to one set at most, so of two sets that overlap the smaller is kept.
void number_sets(const SusieData& data, std::vector<Indices> sets, Result& result) {
  std::ranges::stable_sort(sets, {}, &Indices::size);
  double number = 0;
  for (const Indices& set : sets) {
    if (set.empty() || std::ranges::any_of(set, [&](Index j) {
          return result.get(data.columns[j], Field::set) > 0;
        }))
      continue;
    ++number;
    for (const Index j : set) result.set(data.columns[j], Field::set, number);
  }
}

}  // namespace

Result susie(const Dataset& data, const SusieOptions& options) {
  validate(data);
  refuse_survival(data, "susie");
  require(data.family == Family::gaussian, "susie needs a Gaussian response");
  require(options.effects >= 1 && options.iterations >= 1 && options.prior_variance > 0,
          "effects, iterations and prior_variance must be above 0");
  const Design design(data);
  const SusieData scaled(data, design);
  Result result;
  for (Index j = 0; j < data.column_count(); ++j) {
    result.add(column_term(data, j));
    if (contains(data.forced, j)) {
      result.flag(j, Flag::forced);
    } else if (!std::ranges::binary_search(scaled.columns, j)) {
      result.flag(j, design.constant(j) ? Flag::constant : Flag::collinear);
    }
  }
  for (const Field field : {Field::inclusion, Field::estimate, Field::set}) result.declare(field);
  if (scaled.columns.empty()) return result;
  Eigen::ArrayXd absent = Eigen::ArrayXd::Ones(scaled.squares.size());
  Eigen::ArrayXd means = Eigen::ArrayXd::Zero(scaled.squares.size());
  std::vector<Indices> sets;
  for (const SingleEffect& effect : fit_effects(scaled, options, result)) {
    if (effect.prior_variance <= kNoEffect) continue;
    absent *= 1 - effect.chances;
    means += effect.means;
    sets.push_back(credible_set(scaled, effect, options));
  }
  for (Index k = 0; k < absent.size(); ++k) {
    result.set(scaled.columns[k], Field::inclusion, 1 - absent[k]);
    result.set(scaled.columns[k], Field::estimate, means[k] * scaled.factors[k]);
  }
  number_sets(scaled, std::move(sets), result);
  return result;
}

}  // namespace hdsim
