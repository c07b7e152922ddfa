#include "methods/selection/bayesian_lasso.h"

#include <cmath>

#include "methods/core/random.h"
#include "methods/kernels/kernel_blocks.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/working_model.h"
#include "support/base/execution.h"

namespace hdsim {
namespace {

constexpr double kPriorShape = 1;
constexpr double kPriorRate = 0.1;
constexpr Index kColumns = kGroup<double>;

// Michael, Schucany and Haas (1976), with the root written so that nothing cancels.
void inverse_gaussians(const Vector& means, double shape, const Vector& normals,
                       const Vector& uniforms, Vector& draws) {
  draws = means.cwiseProduct(normals.cwiseAbs2()) * (0.5 / shape);
  draws = 1 + draws.array() + (draws.array() * (draws.array() + 2)).sqrt();
  for (Index j = 0; j < draws.size(); j += kLanes) {
    const Pack mean = load(&means[j]);
    const Pack factor = load(&draws[j]);
    const Pack root = mean / factor;
    store(&draws[j], load(&uniforms[j]) * (mean + root) <= mean ? root : mean * factor);
  }
}

class GibbsChain {
 public:
  GibbsChain(const WorkingModel& model, const PenalisedProblem& problem, const SparseFit& start,
             Seed seed)
      : random_(seed.with("gibbs")),
        rows_(static_cast<double>(model.x.rows())),
        x_(Matrix::Zero(padded(model.x.rows()),
                        (model.x.cols() + kColumns - 1) / kColumns * kColumns)),
        grams_(kColumns, x_.cols()),
        beta_(Vector::Zero(x_.cols())) {
    // With weights that average 1, the prior means the same for every family.
    const double scale = 1 / std::sqrt(model.mean_weight);
    x_.topLeftCorner(model.x.rows(), model.x.cols()) = scale * model.x;
    squares_ = x_.colwise().squaredNorm();
    for (Index j = 0; j < x_.cols(); ++j)
      dot_group(group(j - j % kColumns), &x_(0, j), x_.rows(), 1.0, &grams_(0, j));
    penalised_ = shocks_ = normals_ = uniforms_ = beta_;
    for (Index j = 0; j < model.x.cols(); ++j)
      penalised_[j] = squares_[j] > 0 && problem.weight(j) > 0 ? 1 : 0;
    residual_ = pad(scale * model.y);
    for (std::size_t k = 0; k < start.columns.size(); ++k) {
      beta_[start.columns[k]] = start.values[k];
      residual_ -= start.values[k] * x_.col(start.columns[k]);
    }
    noise_ = std::max(residual_.squaredNorm() / rows_, 1e-200);
    squared_penalty_ = static_cast<double>(model.x.cols());
    precisions_ = Vector::Constant(beta_.size(), squared_penalty_ / 2);
  }

  /// The coefficients, padded with zeros.
  const Vector& sweep() {
    check_cancelled();
    for (Index j = 0; j < beta_.size(); ++j) {
      if (squares_[j] > 0) shocks_[j] = random_.normal();
      if (penalised_[j] == 0) continue;
      normals_[j] = random_.normal();
      uniforms_[j] = random_.uniform();
    }
    const double sd = std::sqrt(noise_);
    draw_coefficients(sd);
    const double penalty = std::sqrt(squared_penalty_);
    const Vector means = penalty * sd / beta_.array().abs().max(1e-12 * sd);
    inverse_gaussians(means, squared_penalty_, normals_, uniforms_, precisions_);
    const double count = penalised_.sum();
    const double prior_squares = penalised_.dot(beta_.cwiseAbs2().cwiseProduct(precisions_));
    const double prior_variances = penalised_.dot(precisions_.cwiseInverse());
    noise_ =
        (residual_.squaredNorm() + prior_squares) / (2 * random_.gamma((rows_ - 1 + count) / 2));
    squared_penalty_ = random_.gamma(count + kPriorShape) / (prior_variances / 2 + kPriorRate);
    return beta_;
  }

 private:
  struct Group {
    const double* operator()(Index k) const { return start + k * stride; }
    const double* start;
    Index stride;
  };

  [[nodiscard]] Group group(Index first) const { return {&x_(0, first), x_.rows()}; }

  // One coefficient at a time, but a group's products with the residual are taken together and
  // then kept up to date from its own Gram matrix.
  void draw_coefficients(double sd) {
    variances_ = (squares_ + penalised_.cwiseProduct(precisions_)).cwiseMax(1e-300).cwiseInverse();
    // The change in each coefficient, but for the part that comes from the residual.
    shocks_.array() = sd * variances_.array().sqrt() * shocks_.array() +
                      (squares_.array() * variances_.array() - 1) * beta_.array();
    for (Index first = 0; first < beta_.size(); first += kColumns) {
      std::array<double, kColumns> products{};
      std::array<double, kColumns> falls{};
      dot_group(group(first), residual_.data(), x_.rows(), 1.0, products.data());
#pragma GCC unroll 16
      for (Index k = 0; k < kColumns; ++k) {
        const Index j = first + k;
        falls[k] = -(products[k] * variances_[j] + shocks_[j]);
        beta_[j] -= falls[k];
#pragma GCC unroll 16
        for (Index later = k + 1; later < kColumns; ++later)
          products[later] += falls[k] * grams_(later, j);
      }
      const Index next = first + kColumns < beta_.size() ? first + kColumns : 0;
      add_group(group(first), falls.data(), x_.rows(), residual_.data(), &x_(0, next));
    }
  }

  Random random_;
  double rows_;
  Matrix x_;
  Matrix grams_;  // Each column's products with those of its group.
  Vector beta_, squares_, penalised_, precisions_, variances_, shocks_, normals_, uniforms_;
  Vector residual_;
  double noise_ = 0;
  double squared_penalty_ = 0;
};

}  // namespace

std::vector<double> bayesian_lasso_scores(Subsample& subsample, const PenalisedProblem& problem,
                                          const SparseFit& start, const SelectorOptions& options,
                                          Seed seed) {
  std::vector<double> scores(subsample.columns());
  if (problem.y.minCoeff() == problem.y.maxCoeff()) return scores;
  GibbsChain chain(WorkingModel(subsample, problem.family, problem.y, start, problem.offset),
                   problem, start, seed);
  for (Index draw = 0; draw < options.draws / 4; ++draw) chain.sweep();
  Vector sum = Vector::Zero(subsample.columns());
  Vector signs = sum;
  for (Index draw = 0; draw < options.draws; ++draw) {
    const auto beta = chain.sweep().head(sum.size());
    sum += beta;
    signs += beta.cwiseSign();
  }
  const auto draws = static_cast<double>(options.draws);
  for (Index j = 0; j < sum.size(); ++j) {
    if (std::abs(signs[j]) >= options.credible_level * draws) scores[j] = std::abs(sum[j]) / draws;
  }
  return scores;
}

}  // namespace hdsim
