#include "methods/bayesian/slab_chains.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>
#include <utility>

#include "methods/bayesian/polya_gamma.h"
#include "methods/bayesian/slab_model.h"
#include "methods/core/errors.h"
#include "methods/solvers/glm.h"
#include "methods/solvers/homotopy.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"

namespace hdsim {
namespace {

/// A weighted linear model, and how its rows are drawn again after each sweep.
struct SlabProblem {
  enum class Rows { fixed, student, logistic };

  Rows rows = Rows::fixed;
  /// All three are padded. Only a logistic model has an offset, and its y is then 0 or 1.
  Vector y{};
  Vector weights{};
  Vector offset{};
  /// What was taken off y, to spare the sums of squares their cancellation.
  double centre = 0;
  SlabPrior prior{};
};

SlabProblem linear_problem(const Vector& y, const Vector& weights) {
  const double centre = weights.dot(y) / weights.sum();
  return {.y = pad(y.array() - centre),
          .weights = pad(weights / weights.mean()),
          .centre = centre,
          .prior = {.least_g = 4 / static_cast<double>(y.size()), .most_g = 1e4}};
}

// The limits are those that suit a probit model, times the variance ratio of the two links. Forced
// columns get a wide prior, because they may separate the classes.
SlabProblem logistic_problem(const Dataset& data) {
  constexpr double kLogisticVariance = 2.9;
  const Index n = data.rows();
  return {.rows = SlabProblem::Rows::logistic,
          .y = pad(data.y),
          .weights = pad(Vector::Ones(n)),
          .offset = pad(data.offset.size() > 0 ? data.offset : Vector::Zero(n)),
          .prior = {.least_g = kLogisticVariance * std::min(1.0, 8 / static_cast<double>(n)),
                    .most_g = kLogisticVariance * 4,
                    .known_noise = true,
                    .forced_precision = 0.01}};
}

// The Poisson model, expanded about its fit on these columns. Counts that vary more than it allows
// get the weights of a negative binomial one, and the sampler estimates a common scale besides.
SlabProblem expanded_count_problem(const Dataset& data, const Design& design,
                                   const Indices& fitted) {
  const Index n = data.rows();
  const Regression regression(design, data);
  const GlmFit fit = fit_glm(regression, regression.model_matrix(fitted));
  if (fit.failed) throw FitError("the Poisson fit that the sampler starts from did not converge");
  // Rows of zeros can be fitted exactly, and their means must not vanish.
  const Eigen::ArrayXd means = fit.predictor.head(n).array().exp().max(1e-3 * data.y.mean());
  const Eigen::ArrayXd residuals = data.y.array() - means;
  const double inflation =
      static_cast<double>(n) / static_cast<double>(std::max<Index>(1, n - 1 - std::ssize(fitted)));
  const double excess =
      std::max(0.0, (inflation * residuals.square() - means).sum() / means.square().sum());
  Vector y = means.log() + residuals / means;
  if (data.offset.size() > 0) y -= data.offset;
  return linear_problem(y, means / (1 + excess * means));
}

// Student noise is normal noise with a gamma weight on each row (Geweke 1993).
void draw_student_weights(const Vector& errors, Random& random, Vector& weights) {
  constexpr auto kDegrees = std::to_array<double>({2, 3, 5, 10, 30, 100});
  // These are the logarithms of the densities at zero.
  static const auto kHeights = [&] {
    std::array<double, kDegrees.size()> heights{};
    std::ranges::transform(kDegrees, heights.begin(), [](double df) {
      return std::log(std::tgamma((df + 1) / 2) / std::tgamma(df / 2) / std::sqrt(df));
    });
    return heights;
  }();
  const Eigen::ArrayXd squares = errors.array().square();
  double df = 0;
  double best = -kInfinity;
  for (std::size_t k = 0; k < kDegrees.size(); ++k) {
    // The largest log likelihood, once Gumbel noise is added to each, is a draw by the likelihoods.
    const double score = static_cast<double>(errors.size()) * kHeights[k] -
                         (kDegrees[k] + 1) / 2 * (1 + squares / kDegrees[k]).log().sum() -
                         std::log(-std::log(random.uniform()));
    if (score >= best) std::tie(best, df) = std::pair(score, kDegrees[k]);
  }
  for (Index i = 0; i < errors.size(); ++i)
    weights[i] = 2 * random.gamma((df + 1) / 2) / (df + squares[i]);
}

void set_logistic_rows(const SlabProblem& problem, Index n, const Vector& predictor, Random& random,
                       SlabModel& model) {
  Vector y = problem.y;
  Vector weights = problem.weights;
  for (Index i = 0; i < n; ++i) {
    weights[i] = polya_gamma(predictor[i] + problem.offset[i], random);
    y[i] = (y[i] - 0.5) / weights[i] - problem.offset[i];
  }
  model.set_response(y, weights);
}

// The first fifth of all the sweeps is not kept.
std::vector<SlabDraw> run_chain(const SlabColumns& columns, const SlabProblem& problem,
                                const Indices& start, Index sweeps, Seed seed) {
  const Index n = columns.rows();
  Random random(seed);
  SlabModel model(columns, problem.prior, start);
  Vector weights = problem.weights;
  if (problem.rows == SlabProblem::Rows::logistic) {
    set_logistic_rows(problem, n, -problem.offset, random, model);
  } else {
    model.set_response(problem.y, weights);
  }
  std::vector<SlabDraw> draws;
  for (Index sweep = -sweeps / 4; sweep < sweeps; ++sweep) {
    check_cancelled();
    model.sweep(random);
    auto [coefficients, noise_sd] = model.draw(random);
    if (problem.rows == SlabProblem::Rows::logistic)
      set_logistic_rows(problem, n, model.predictor(coefficients), random, model);
    if (problem.rows == SlabProblem::Rows::student) {
      draw_student_weights((problem.y - model.predictor(coefficients)).head(n) / noise_sd, random,
                           weights);
      model.set_response(problem.y, weights);
    }
    coefficients[0] += problem.centre;
    if (sweep >= 0) draws.push_back({model.members(), std::move(coefficients), model.g()});
  }
  return draws;
}

// The columns that the lasso has when it first has `wanted`, or all that it ever has.
Indices lasso_start(const Design& design, const SlabColumns& columns, const Vector& y,
                    Index wanted) {
  Indices places(design.columns(), -1);
  PenalisedProblem problem{Response(y), Vector::Constant(design.columns(), kInfinity)};
  for (Index j = columns.fixed(); j < columns.count(); ++j) {
    places[columns.originals(j)[0].column] = j;
    problem.penalty_factors[columns.originals(j)[0].column] = 1;
  }
  Subdesign all(design);
  SparseFit fit;
  try {
    for (Homotopy path(all, problem); path.lambda() > 0 && std::ssize(fit.columns) < wanted;
         path.copy_fit(fit))
      path.advance();
  } catch (const FitError&) {
    // A path that cycles has still given a start.
    wanted = std::ssize(fit.columns);
  }
  Indices start;
  for (const Index j : fit.columns) start.push_back(places[j]);
  std::ranges::sort(start);
  start.resize(std::min(wanted, std::ssize(start)));
  return start;
}

// The expansion is accurate only near the truth. So it begins at the forced columns, and moves to
// the model at which a short chain ends.
SlabProblem count_problem(const Dataset& data, const Design& design, const SlabColumns& columns,
                          Seed seed) {
  constexpr Index kRounds = 3;
  constexpr Index kSweeps = 60;
  Indices members = first_indices(columns.fixed());
  for (Index round = 0;; ++round) {
    Indices fitted;
    for (const Index j : members) {
      if (j > 0) fitted.push_back(columns.originals(j)[0].column);
    }
    SlabProblem problem = expanded_count_problem(data, design, fitted);
    if (round == kRounds) return problem;
    members = run_chain(columns, problem, members, kSweeps, seed.with(round)).back().members;
  }
}

// Half of the chains start empty and half start full, so that they disagree if they are stuck.
std::vector<SlabDraw> run_chains(const SlabColumns& columns, const SlabProblem& problem,
                                 const Indices& full, Index sweeps, Seed seed) {
  std::vector<SlabDraw> draws(kSlabChains * sweeps);
  parallel_for("chains", kSlabChains, [&](Index chain, int) {
    std::ranges::move(
        run_chain(columns, problem, chain % 2 == 0 ? Indices() : full, sweeps, seed.with(chain)),
        draws.begin() + chain * sweeps);
  });
  return draws;
}

}  // namespace

std::vector<SlabDraw> draw_slab_models(const Dataset& data, const Design& design,
                                       const SlabColumns& columns, SlabNoise noise, Index sweeps,
                                       Seed seed) {
  const Index n = data.rows();
  const ResponseFamily& family = family_of(data.family);
  SlabProblem problem = family.has_classes ? logistic_problem(data)
                        : family.counts
                            ? count_problem(data, design, columns, seed.with("expansion"))
                            : linear_problem(response_less_offset(data), Vector::Ones(n));
  if (family.linear && noise == SlabNoise::student) problem.rows = SlabProblem::Rows::student;
  // A chain could not shed more columns than this before its draws are kept.
  constexpr Index kLargestStart = 100;
  const Indices full =
      lasso_start(design, columns, unexplained(design, data.forced, problem.y.head(n)),
                  std::min(kLargestStart, n / (family.has_classes ? 10 : 3)));
  std::vector<SlabDraw> draws = run_chains(columns, problem, full, sweeps, seed);
  // A signal that is too strong for the prior would be taken for noise, and hide the others.
  const auto pressed = std::ranges::count_if(
      draws, [&](const SlabDraw& draw) { return draw.g > problem.prior.most_g / 2; });
  if (problem.prior.known_noise || 2 * pressed < std::ssize(draws)) return draws;
  problem.prior.most_g = 1e11;
  return run_chains(columns, problem, full, sweeps, seed);
}

}  // namespace hdsim
