#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "methods/core/random.h"
#include "methods/core/rare_columns.h"
#include "methods/core/wald.h"
#include "methods/debiasing/corrections.h"
#include "methods/debiasing/westfall_young.h"
#include "methods/families/family.h"
#include "methods/kernels/kernels.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

/// The lassos of one bootstrap's responses.
struct Refits {
  Matrix residuals{};
  std::vector<SparseFit> fits{};
  /// Zero where the lasso left no degrees of freedom.
  Vector sigmas{};
  Vector sandwich_factors{};
};

Vector drawn_noise(const Vector& residual, bool wild, Seed seed) {
  Random random(seed);
  Vector noise(residual.size());
  for (Index i = 0; i < noise.size(); ++i)
    noise[i] = wild ? residual[i] * random.normal() : residual[random.below(noise.size())];
  return noise;
}

Refits refit_lassos(const Dataset& data, const InitialLasso& initial,
                    const BootstrapOptions& options, bool with_signal, Seed seed) {
  const Index n = data.rows();
  Refits refits{.residuals = Matrix(n, options.resamples),
                .fits = std::vector<SparseFit>(options.resamples),
                .sigmas = Vector(options.resamples),
                .sandwich_factors = Vector(options.resamples)};
  const SparseFit& lasso = initial.tuned.fit;
  const Vector mean = with_signal ? Vector(initial.model.y - initial.residual) : Vector::Zero(n);
  Lambda rule = options.debiasing.lambda;
  if (rule.rule == LambdaRule::usual) rule.rule = LambdaRule::one_se;
  const bool retunes =
      std::isinf(lasso.lambda) || (options.retune && rule.rule != LambdaRule::fixed);
  std::vector<Subdesign> subdesigns = worker_subdesigns(initial.design);
  const char* stage = with_signal ? "resamples" : "resamples with no signal";
  parallel_for(stage, options.resamples, [&](Index b, int worker) {
    Subdesign& all = subdesigns[worker];
    PenalisedProblem problem{
        .response = Response(mean + drawn_noise(initial.residual, options.wild, seed.with(b)))};
    problem.set_factor(data.forced, 0, all.columns());
    SparseFit& fit = refits.fits[b];
    fit = retunes ? tune_and_fit(all, problem, rule, seed.with(b)).fit
                  : fit_at(all, problem, lasso.lambda, with_signal ? &lasso : nullptr);
    refits.residuals.col(b) = problem.response.y() - predict(fit, all, all.row_numbers());
    const auto df = static_cast<double>(n - std::ssize(fit.columns) - 1);
    refits.sigmas[b] = df > 0 ? refits.residuals.col(b).norm() / std::sqrt(df) : 0;
    refits.sandwich_factors[b] = sandwich_factor(options.debiasing, n, fit);
  });
  return refits;
}

// One row for each residual, and one column for each column of directions.
Matrix standard_errors(const Refits& refits, const Matrix& directions, bool robust) {
  const auto& [residuals, fits, sigmas, factors] = refits;
  if (!robust) return sigmas * directions.colwise().norm();
  const Matrix squares =
      cross_product(residuals.cwiseAbs2(), directions.cwiseAbs2()) -
      cross_product(residuals, directions).cwiseAbs2() / static_cast<double>(directions.rows());
  return sigmas.cwiseSign().cwiseProduct(factors).asDiagonal() * squares.cwiseMax(0).cwiseSqrt();
}

// (estimate - truth) / SE, with a row for each resample. It is not finite where the SE is zero.
Matrix studentised(const Refits& refits, const InitialLasso& initial, const Indices& nodes,
                   const Matrix& directions, const Vector& truth, bool robust) {
  Matrix errors = cross_product(refits.residuals, directions).rowwise() - truth.transpose();
  Indices place_of(initial.design.columns(), -1);
  for (Index k = 0; k < std::ssize(nodes); ++k) place_of[nodes[k]] = k;
  for (Index b = 0; b < errors.rows(); ++b) {
    const SparseFit& fit = refits.fits[b];
    for (std::size_t m = 0; m < fit.columns.size(); ++m) {
      const Index j = fit.columns[m];
      if (place_of[j] < 0) continue;
      errors(b, place_of[j]) +=
          fit.values[m] / (initial.design.scaling(j).scale * initial.original.scaling(j).scale);
    }
  }
  return errors.cwiseQuotient(standard_errors(refits, directions, robust));
}

// Replaces the normal interval and p-value with the equal-tailed ones of these draws.
void use_draws(Result& result, Index row, std::vector<double> draws, double confidence) {
  const double estimate = result.get(row, Field::estimate);
  const double se = result.get(row, Field::se);
  if (std::erase_if(draws, [](double draw) { return !std::isfinite(draw); }) > 0)
    result.flag(row, Flag::resamples_dropped);
  const auto count = static_cast<double>(draws.size());
  const auto above = static_cast<double>(
      std::ranges::count_if(draws, [&](double draw) { return draw >= estimate / se; }));
  result.set(row, Field::p_value,
             draws.empty() ? kMissing : (2 * std::min(above, count - above) + 1) / (count + 1));
  result.set(row, Field::lower, estimate - se * quantile(draws, (1 + confidence) / 2));
  result.set(row, Field::upper, estimate - se * quantile(draws, (1 - confidence) / 2));
}

}  // namespace

Result bootstrap_debiased(const Dataset& data, const BootstrapOptions& options, Seed seed) {
  // Columns go in blocks, so that memory does not grow with p times the resamples.
  constexpr Index kBlock = 64;
  validate(data);
  const DebiasingOptions& debiasing = options.debiasing;
  require(family_of(data.family).linear, "bootstrap-debiased needs a Gaussian response");
  require(options.resamples >= 1, "resamples is {}; it must be at least 1", options.resamples);
  require(debiasing.inference.hypotheses.empty() && debiasing.inference.subvector.empty(),
          "bootstrap-debiased tests one column at a time");
  WaldTable table(data, debiasing.inference);
  const Indices nodes = table.single_columns();
  const InitialLasso initial(data, debiasing.lambda, seed);
  const Corrections corrections(data, initial, nodes, debiasing, seed);
  const double factor = sandwich_factor(debiasing, data.rows(), initial.tuned.fit);
  const Matrix se = standard_errors({.residuals = initial.residual,
                                     .sigmas = Vector::Constant(1, initial.sigma),
                                     .sandwich_factors = Vector::Constant(1, factor)},
                                    corrections.directions, debiasing.robust);
  for (Index k = 0; k < std::ssize(nodes); ++k) {
    table.add(column_term(data, nodes[k]),
              corrections.lasso[k] + corrections.directions.col(k).dot(initial.residual), se(0, k),
              corrections.flags[k]);
  }
  Result result = table.finish_unadjusted();
  result.declare(Field::p_adjusted);
  if (debiasing.robust) withhold_rare_tests(data, {}, ErrorSource::own_rows, result);
  initial.tuned.tell(result);
  result.note(corrections.note);
  if (initial.sigma == 0) return result;

  const Refits fitted = refit_lassos(data, initial, options, true, seed.with("bootstrap"));
  const Refits empty = refit_lassos(data, initial, options, false, seed.with("no signal"));
  std::vector<Vector> maxima(worker_count(), Vector::Constant(options.resamples, -1));
  parallel_for((std::ssize(nodes) + kBlock - 1) / kBlock, [&](Index block, int worker) {
    const Index first = block * kBlock;
    const Index count = std::min(kBlock, std::ssize(nodes) - first);
    const Indices own(nodes.begin() + first, nodes.begin() + first + count);
    const Matrix directions = corrections.directions.middleCols(first, count);
    const Matrix draws = studentised(fitted, initial, own, directions,
                                     corrections.lasso.segment(first, count), debiasing.robust);
    const Matrix nulls =
        studentised(empty, initial, own, directions, Vector::Zero(count), debiasing.robust);
    for (Index k = 0; k < count; ++k) {
      if (std::isnan(result.get(first + k, Field::se))) continue;
      use_draws(result, first + k, {draws.col(k).begin(), draws.col(k).end()},
                debiasing.inference.confidence);
      maxima[worker] = nulls.col(k).array().isFinite().select(
          maxima[worker].cwiseMax(nulls.col(k).cwiseAbs()), maxima[worker]);
    }
  });
  for (const Vector& own : maxima) maxima[0] = maxima[0].cwiseMax(own);
  std::vector<double> greatest(maxima[0].begin(), maxima[0].end());
  std::erase(greatest, -1);
  std::sort(greatest.begin(), greatest.end());
  for (Index row = 0; row < result.size(); ++row) {
    const double size = std::abs(result.get(row, Field::estimate) / result.get(row, Field::se));
    result.set(row, Field::p_adjusted, share_at_least(greatest, size));
  }
  return result;
}

}  // namespace hdsim
