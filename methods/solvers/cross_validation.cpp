#include "methods/solvers/cross_validation.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "methods/core/random.h"
#include "methods/families/family.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// The folds run side by side for this many penalties, and then the search decides whether to go on.
constexpr Index kPenaltiesPerRound = 5;
// Ten penalties span a factor of 1.6 to 2.5, which is wider than the wiggles of a validation curve.
constexpr std::size_t kPatience = 10;
// Losses within this share of each other are level. SCAD's loss stays level between one signal's
// entry and the next's, so a level curve may still fall.
constexpr double kLevelShare = 1e-3;

double fold_loss(const Response& response, const SparseFit& fit, Subdesign& training,
                 const Fold& fold) {
  if (!response.family().survival)
    return response.held_out_loss(predict(fit, training, fold.held_out), fold.held_out);
  return response.added_loss(predict(fit, training, first_indices(response.rows())), fold.training,
                             fold.held_out);
}

}  // namespace

void ValidationCurve::add(double lambda, const Vector& losses, const std::vector<Fold>& folds) {
  Vector shares(losses.size());
  for (Index k = 0; k < losses.size(); ++k)
    shares[k] = static_cast<double>(folds[k].held_out.size());
  add_weighted(lambda, losses, shares);
}

void ValidationCurve::add_weighted(double lambda, const Vector& losses, Vector shares) {
  shares /= shares.sum();
  const double mean = shares.dot(losses);
  const double spread = shares.dot((losses.array() - mean).square().matrix());
  lambdas_.push_back(lambda);
  losses_.push_back(mean);
  errors_.push_back(std::sqrt(spread / static_cast<double>(losses.size() - 1)));
  const double level = kLevelShare * std::abs(losses_[best_]);
  // Past the grid proper, a curve that has levelled off must not creep down to its floor.
  if (mean < losses_[best_] - (losses_.size() > usual_size_ ? level : 0))
    best_ = losses_.size() - 1;
  if (mean <= losses_[best_] + level) last_near_best_ = losses_.size() - 1;
}

bool ValidationCurve::finished() const {
  const std::size_t size = losses_.size();
  if (size == usual_size_ && last_near_best_ + 1 < size) return true;
  if (size > usual_size_ && size > last_near_best_ + kPatience) return true;
  return size > best_ + kPatience && losses_.back() > losses_[best_] + errors_[best_];
}

double ValidationCurve::choose(LambdaRule rule, PastGrid past) const {
  if (losses_.empty()) throw FitError("cross-validation could fit no penalty of the grid");
  const std::size_t end = std::min(best_, usual_size_ - 1);
  const bool stays = past == PastGrid::if_far_better && losses_[end] <= 2 * losses_[best_];
  if (rule == LambdaRule::minimum) return lambdas_[stays ? end : best_];
  std::size_t chosen = 0;
  while (chosen < best_ && losses_[chosen] > losses_[best_] + errors_[best_]) ++chosen;
  return lambdas_[chosen];
}

ValidationCurve cross_validate(const Design& design, const PenalisedProblem& problem,
                               const std::vector<Fold>& folds, const std::vector<double>& grid,
                               const FoldAdapter& adapt) {
  const Index count = std::ssize(folds);
  std::vector<std::optional<Subdesign>> training(count);
  std::vector<std::unique_ptr<PathSolver>> solvers(count);
  Vector shares(count);
  for (Index k = 0; k < count; ++k) shares[k] = problem.response.loss_weight(folds[k].held_out);
  ValidationCurve curve;
  const Stage stage("penalties", kGridSize);
  for (Index first = 0; first < std::ssize(grid); first += kPenaltiesPerRound) {
    const Index round = std::min(kPenaltiesPerRound, std::ssize(grid) - first);
    Matrix losses = Matrix::Constant(count, round, kMissing);
    parallel_for(count, [&](Index k, int) {
      if (first == 0) {
        training[k].emplace(design, folds[k].training);
        PenalisedProblem part = problem.on(*training[k]);
        if (adapt) adapt(*training[k], part);
        solvers[k] = make_path_solver(*training[k], part);
      }
      for (Index step = 0; step < round; ++step) {
        // A path that ends at once still has the empty model, so there is always a choice.
        if (!solvers[k]->solve(grid[first + step]) && first + step > 0) break;
        losses(k, step) = fold_loss(problem.response, solvers[k]->fit(), *training[k], folds[k]);
      }
    });
    for (Index step = 0; step < round; ++step) {
      if (losses.col(step).hasNaN()) return curve;
      curve.add_weighted(grid[first + step], losses.col(step), shares);
      if (curve.finished()) return curve;
    }
    if (first < kGridSize) stage.advance(round);
  }
  return curve;
}

std::vector<Fold> folds_of(const Subdesign& subdesign, const Response& response, Index count,
                           Seed seed) {
  return make_folds(Units::of_clusters(subdesign.row_numbers(), response.clusters()), response,
                    count, seed);
}

TunedFit tune_and_fit(Subdesign& subdesign, const PenalisedProblem& problem, const Lambda& lambda,
                      Seed seed, const FoldAdapter& adapt, PastGrid past) {
  require(lambda.rule != LambdaRule::path,
          "lambda = \"path\" is for selectors; use a number, min or 1se");
  PenalisedProblem own = problem.on(subdesign);
  if (adapt) adapt(subdesign, own);
  if (lambda.rule == LambdaRule::fixed) {
    return {.fit = fit_at(subdesign, own, lambda.value),
            .note = fmt::format("lambda = {:.6g}", lambda.value)};
  }
  const auto top = make_path_solver(subdesign, own);
  const double largest = top->lambda_max();
  if (largest == 0)
    return {.fit = top->fit(), .note = "no penalised column is correlated with the response"};
  const std::vector<Fold> folds = folds_of(subdesign, problem.response, lambda.folds, seed);
  std::vector<double> grid = deep_grid(largest, subdesign);
  // The ridge part shrinks by about lambda itself, however large the response's units are.
  if (problem.penalty.kind == PenaltyKind::elastic_net) grid = continued(grid, 1e-8);
  const ValidationCurve curve = cross_validate(subdesign.design(), problem, folds, grid, adapt);
  const double chosen = curve.choose(lambda.rule, past);
  TunedFit tuned{
      .fit = fit_at(subdesign, own, chosen),
      .note = fmt::format("lambda = {:.6g} by {}-fold cross-validation ({})", chosen, folds.size(),
                          lambda.rule == LambdaRule::minimum ? "min" : "1se")};
  if (std::ssize(folds) < lambda.folds)
    tuned.warnings.push_back(fmt::format("too few {} for {} folds",
                                         !problem.response.clusters().empty() ? "clusters"
                                         : problem.response.family().survival ? "events"
                                                                              : "rows",
                                         lambda.folds));
  if (is_concave(problem.penalty) && (curve.cut_short() || tuned.fit.lambda > chosen)) {
    tuned.warnings.emplace_back(
        "the path ended while the loss was still falling, because the model saturates or does not "
        "settle, so signals may be missing; compare with the lasso");
  }
  return tuned;
}

void TunedFit::tell(Result& result) const {
  if (!note.empty()) result.note(note);
  for (const std::string& warning : warnings) result.warn(warning);
}

}  // namespace hdsim
