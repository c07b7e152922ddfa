#include "methods/selection/bayesian_lasso.h"

#include <cmath>

#include "methods/core/random.h"
#include "methods/kernels/variates.h"
#include "methods/selection/coordinate_sweep.h"
#include "methods/solvers/working_model.h"
#include "support/base/execution.h"

namespace hdsim {
namespace {

constexpr double kPriorShape = 1;
constexpr double kPriorRate = 0.1;
// Single precision cannot follow noise below this share of the response's mean square.
constexpr double kLeastNoise = 1e-13;

using Floats = VectorOf<float>;

// Michael, Schucany and Haas (1976), with the root written so that nothing cancels.
FloatPack inverse_gaussian(FloatPack mean, float half_over_shape, FloatPack normal,
                           FloatPack uniform) {
  const FloatPack spread = mean * normal * normal * half_over_shape;
  const FloatPack factor = 1 + spread + square_root(spread * (spread + 2));
  return uniform * (factor + 1) <= factor ? mean / factor : mean * factor;
}

Vector start_residual(const WorkingModel& model, const SparseFit& start) {
  Vector residual = model.y;
  for (std::size_t k = 0; k < start.columns.size(); ++k)
    residual -= start.values[k] * model.x.col(start.columns[k]);
  return residual;
}

/// Works on a response of mean square 1, and with row weights that average 1, so that the prior
/// means the same for every family.
class GibbsChain {
 public:
  GibbsChain(const WorkingModel& model, const PenalisedProblem& problem, const SparseFit& start,
             Seed seed)
      : random_(seed.with("gibbs")),
        variates_(seed.with("gibbs variates")),
        rows_(static_cast<double>(model.x.rows())),
        unit_(std::max(model.y.norm() / std::sqrt(rows_ * model.mean_weight), 1e-200)),
        sweep_(model.x, 1 / std::sqrt(model.mean_weight),
               start_residual(model, start) / (unit_ * std::sqrt(model.mean_weight))),
        beta_(Floats::Zero(sweep_.columns())),
        noise_(sweep_.residual_squares() / rows_),
        squared_penalty_(static_cast<double>(model.x.cols())) {
    penalised_ = gains_ = moves_ = normals_ = uniforms_ = beta_;
    for (Index j = 0; j < model.x.cols(); ++j)
      penalised_[j] = sweep_.squared_lengths()[j] > 0 && problem.factor(j) > 0 ? 1 : 0;
    penalised_count_ = penalised_.sum();
    for (std::size_t k = 0; k < start.columns.size(); ++k)
      beta_[start.columns[k]] = static_cast<float>(start.values[k] / unit_);
    precisions_ = static_cast<float>(squared_penalty_ / 2) * penalised_;
  }

  /// What a coefficient of 1 is in the model's own units.
  [[nodiscard]] double unit() const { return unit_; }

  /// The coefficients, padded with zeros.
  const Floats& sweep() {
    check_cancelled();
    variates_.normals(moves_.data(), normals_.data(), beta_.size());
    variates_.uniforms(uniforms_.data(), beta_.size());
    const auto sd = static_cast<float>(std::sqrt(std::max(noise_, kLeastNoise)));
    draw_coefficients(sd);
    const auto [prior_squares, prior_variances] = draw_precisions(sd);
    noise_ = (sweep_.residual_squares() + prior_squares) /
             (2 * random_.gamma((rows_ - 1 + penalised_count_) / 2));
    squared_penalty_ =
        random_.gamma(penalised_count_ + kPriorShape) / (prior_variances / 2 + kPriorRate);
    return beta_;
  }

 private:
  void draw_coefficients(float sd) {
    for (Index j = 0; j < beta_.size(); j += kFloatLanes) {
      const FloatPack square = load(&sweep_.squared_lengths()[j]);
      const FloatPack precision = load(&precisions_[j]);
      const FloatPack variance = square > 0 ? 1 / (square + precision) : FloatPack{};
      const FloatPack shrinkage = precision * variance * load(&beta_[j]);
      store(&gains_[j], variance);
      store(&moves_[j], sd * square_root(variance) * load(&moves_[j]) - shrinkage);
    }
    sweep_.run(gains_.data(), moves_.data());
    beta_ += moves_;
  }

  // Returns the sums of precision * beta^2 and of 1 / precision over the penalised columns.
  std::pair<double, double> draw_precisions(float sd) {
    const auto reach = static_cast<float>(std::sqrt(squared_penalty_) * sd);
    const auto half_over_shape = static_cast<float>(0.5 / squared_penalty_);
    using Totals = Eigen::Matrix<float, CoordinateSweep::kSide, 1>;
    Totals squares = Totals::Zero();
    Totals variances = Totals::Zero();
    for (Index j = 0; j < beta_.size(); j += kFloatLanes) {
      const FloatPack size = larger(absolute(load(&beta_[j])), FloatPack{} + 1e-9F * sd);
      const FloatPack drawn =
          inverse_gaussian(reach / size, half_over_shape, load(&normals_[j]), load(&uniforms_[j]));
      const FloatPack precision = load(&penalised_[j]) * drawn;
      store(&precisions_[j], precision);
      const Index place = j % CoordinateSweep::kSide;
      store(&squares[place], load(&squares[place]) + precision * size * size);
      store(&variances[place], load(&variances[place]) + load(&penalised_[j]) / drawn);
    }
    return {squares.cast<double>().sum(), variances.cast<double>().sum()};
  }

  Random random_;
  Variates variates_;
  double rows_;
  double unit_;
  CoordinateSweep sweep_;
  Floats beta_, penalised_, precisions_, gains_, moves_, normals_, uniforms_;
  double penalised_count_ = 0;
  double noise_;
  double squared_penalty_;
};

}  // namespace

std::vector<double> bayesian_lasso_scores(Subdesign& subdesign, const PenalisedProblem& problem,
                                          const SparseFit& start, const SelectorOptions& options,
                                          Seed seed) {
  std::vector<double> scores(subdesign.columns());
  if (problem.response.y().minCoeff() == problem.response.y().maxCoeff()) return scores;
  GibbsChain chain(WorkingModel(subdesign, problem.response, start), problem, start, seed);
  for (Index draw = 0; draw < options.draws / 4; ++draw) chain.sweep();
  std::vector<double> sums(scores.size());
  std::vector<int> positives(scores.size());
  for (Index draw = 0; draw < options.draws; ++draw) {
    const float* beta = chain.sweep().data();
    for (std::size_t j = 0; j < sums.size(); ++j) {
      sums[j] += beta[j];
      positives[j] += beta[j] > 0 ? 1 : 0;
    }
  }
  const auto draws = static_cast<double>(options.draws);
  for (std::size_t j = 0; j < sums.size(); ++j) {
    if (std::abs(2.0 * positives[j] - draws) >= options.credible_level * draws)
      scores[j] = chain.unit() * std::abs(sums[j]) / draws;
  }
  return scores;
}

}  // namespace hdsim
