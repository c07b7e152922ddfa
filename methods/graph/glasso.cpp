#include <cmath>

#include "methods/core/inverse_factor.h"
#include "methods/core/kernels.h"
#include "methods/core/ordering.h"
#include "methods/core/parallel.h"
#include "methods/core/require.h"
#include "methods/graph/glasso_path.h"
#include "methods/solvers/cross_validation.h"

namespace hdsim {
namespace {

// Twice the mean negative log-likelihood, up to a constant. NaN if a block failed.
double graph_loss(const std::vector<GraphComponent>& components, const Matrix& held_out_moments) {
  double loss = 0;
  for (const auto& [nodes, block, precision] : components) {
    if (!block) return kMissing;
    loss += held_out_moments(nodes, nodes).cwiseProduct(precision).sum() -
            InverseFactor::of(precision).log_determinant();
  }
  return loss;
}

double tune_glasso(const Matrix& x, const std::vector<double>& grid, const GlassoOptions& options,
                   Seed seed) {
  const std::vector<Fold> folds =
      make_folds(first_indices(x.rows()), Family::gaussian, {}, options.lambda.folds, seed);
  Matrix losses(std::ssize(folds), std::ssize(grid));
  parallel_for(std::ssize(folds), [&](Index k, int) {
    const Matrix training = x(folds[k].training, Eigen::all);
    const Matrix held_out = x(folds[k].held_out, Eigen::all).rowwise() - training.colwise().mean();
    const Matrix moments = cross_product(held_out, held_out) / static_cast<double>(held_out.rows());
    const Matrix s = sample_covariance(training);
    GlassoPath path(s, options.zeros, 1e-5);
    for (Index g = 0; g < losses.cols(); ++g)
      losses(k, g) = graph_loss(path.solve(grid[g]), moments);
  });
  ValidationCurve curve;
  for (Index g = 0; g < losses.cols(); ++g) {
    if (!losses.col(g).hasNaN()) curve.add(grid[g], losses.col(g), folds);
  }
  return curve.choose(options.lambda.rule);
}

// NaN in the blocks that failed.
Matrix precision_at(const Matrix& s, double lambda, const std::vector<Edge>& zeros) {
  GlassoPath path(s, zeros, 1e-8);
  double waypoint = s.diagonal().maxCoeff();
  std::vector<GraphComponent> components;
  for (int step = 0; components.empty() || waypoint > lambda; ++step) {
    waypoint = step < 12 ? std::max(waypoint / 2, lambda) : lambda;
    components = path.solve(waypoint);
  }
  Matrix whole = Matrix::Zero(s.rows(), s.cols());
  for (const auto& [nodes, block, precision] : components) {
    whole(nodes, nodes) =
        block ? precision : Matrix::Constant(std::ssize(nodes), std::ssize(nodes), kMissing);
  }
  return whole;
}

}  // namespace

Result glasso(const Dataset& data, const GlassoOptions& options, Seed seed) {
  validate_graph_data(data);
  const Index p = data.x.cols();
  for (const auto& [a, b] : options.zeros) {
    require(a != b && std::min(a, b) >= 0 && std::max(a, b) < p,
            "an entry held at zero must join two different columns");
  }
  const bool fixed = options.lambda.rule == LambdaRule::fixed;
  require(options.lambda.rule != LambdaRule::path && (!fixed || options.lambda.value > 0),
          "lambda must be above 0, min or 1se");
  const Matrix s = sample_covariance(data.x);
  const std::vector<double> grid = graph_grid(s);
  const double lambda = fixed ? options.lambda.value : tune_glasso(data.x, grid, options, seed);
  const Matrix precision = precision_at(s, lambda, options.zeros);

  Result result;
  result.note(fmt::format("lambda = {:.6g}{}", lambda, fixed ? "" : " by cross-validation"));
  if (!fixed && lambda == grid.back())
    result.note("warning: that is the smallest penalty of the grid; a smaller one may fit better");
  for (Index b = 0; b < p; ++b) {
    for (Index a = 0; a <= b; ++a) {
      const Index row = result.add(edge_term(data, s, a, b));
      if (std::isnan(precision(a, b))) result.flag(row, Flag::not_converged);
      const double estimate = result.terms()[row].flags.any() ? kMissing : precision(a, b);
      result.set(row, Field::estimate, estimate);
      result.set(row, Field::selected, a != b && std::abs(estimate) > 0 ? 1 : 0);
    }
  }
  return result;
}

}  // namespace hdsim
