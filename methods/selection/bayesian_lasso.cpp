#include "methods/selection/bayesian_lasso.h"

#include <cmath>

#include "methods/core/kernels.h"
#include "methods/core/random.h"
#include "methods/solvers/working_model.h"

namespace hdsim {
namespace {

constexpr double kPriorShape = 1;
constexpr double kPriorRate = 0.1;

class GibbsChain {
 public:
  GibbsChain(const WorkingModel& model, const PenalisedProblem& problem, const SparseFit& start,
             Seed seed)
      : problem_(&problem),
        random_(seed.with("gibbs")),
        rows_(static_cast<double>(model.x.rows())),
        x_(Matrix::Zero(padded(model.x.rows()), model.x.cols())),
        beta_(Vector::Zero(model.x.cols())) {
    // With weights that average 1, the prior means the same for every family.
    const double scale = 1 / std::sqrt(model.mean_weight);
    x_.topRows(model.x.rows()) = scale * model.x;
    squares_ = x_.colwise().squaredNorm();
    residual_ = pad(scale * model.y);
    for (std::size_t k = 0; k < start.columns.size(); ++k) move(start.columns[k], start.values[k]);
    noise_ = std::max(residual_.squaredNorm() / rows_, 1e-200);
    squared_penalty_ = static_cast<double>(beta_.size());
    precisions_ = Vector::Constant(beta_.size(), squared_penalty_ / 2);
  }

  const Vector& sweep() {
    const double sd = std::sqrt(noise_);
    const double penalty = std::sqrt(squared_penalty_);
    double prior_squares = 0;
    double prior_variances = 0;
    double penalised = 0;
    for (Index j = 0; j < beta_.size(); ++j) {
      if (squares_[j] == 0) continue;
      const bool forced = problem_->weight(j) == 0;
      const double variance = 1 / (squares_[j] + (forced ? 0 : precisions_[j]));
      const double mean =
          (dot(x_.col(j).data(), residual_.data(), x_.rows()) + squares_[j] * beta_[j]) * variance;
      move(j, mean + sd * std::sqrt(variance) * random_.normal());
      if (forced) continue;
      precisions_[j] = random_.inverse_gaussian(
          penalty * sd / std::max(std::abs(beta_[j]), 1e-12 * sd), squared_penalty_);
      prior_squares += beta_[j] * beta_[j] * precisions_[j];
      prior_variances += 1 / precisions_[j];
      ++penalised;
    }
    noise_ = (residual_.squaredNorm() + prior_squares) /
             (2 * random_.gamma((rows_ - 1 + penalised) / 2));
    squared_penalty_ = random_.gamma(penalised + kPriorShape) / (prior_variances / 2 + kPriorRate);
    return beta_;
  }

 private:
  void move(Index j, double value) {
    residual_ -= (value - beta_[j]) * x_.col(j);
    beta_[j] = value;
  }

  const PenalisedProblem* problem_;
  Random random_;
  double rows_;
  Matrix x_;
  Vector beta_, squares_, residual_, precisions_;
  double noise_ = 0;
  double squared_penalty_ = 0;
};

}  // namespace

std::vector<double> bayesian_lasso_scores(Subsample& subsample, const PenalisedProblem& problem,
                                          const SparseFit& start, const SelectorOptions& options,
                                          Seed seed) {
  std::vector<double> scores(subsample.columns());
  if (problem.y.minCoeff() == problem.y.maxCoeff()) return scores;
  GibbsChain chain(WorkingModel(subsample, problem.family, problem.y, start), problem, start, seed);
  for (Index draw = 0; draw < options.draws / 4; ++draw) chain.sweep();
  Vector sum = Vector::Zero(subsample.columns());
  Vector signs = sum;
  for (Index draw = 0; draw < options.draws; ++draw) {
    const Vector& beta = chain.sweep();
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
