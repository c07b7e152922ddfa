#include <cmath>

#include "methods/graph/glasso_path.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/cross_validation.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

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

// The evenly spaced grid, and then steps of a fifth down to 1e-8 of its top.
std::vector<double> tuning_grid(const Matrix& s) {
  std::vector<double> grid = graph_grid(s);
  grid.push_back(0.8 * grid.back());
  return continued(grid, 1e-8 * grid.front());
}

/// One fold's path, and its loss on the rows held out.
class FoldPath {
 public:
  FoldPath(const Matrix& x, const Fold& fold, const std::vector<Edge>& zeros)
      : s_(sample_covariance(x(fold.training, Eigen::indexing::all))), path_(s_, zeros, 1e-5) {
    const Matrix held_out = x(fold.held_out, Eigen::indexing::all).rowwise() -
                            x(fold.training, Eigen::indexing::all).colwise().mean();
    moments_ = cross_product(held_out, held_out) / static_cast<double>(held_out.rows());
  }

  double loss_at(double lambda) { return graph_loss(path_.solve(lambda), moments_); }

 private:
  Matrix s_;
  GlassoPath path_;
  Matrix moments_;
};

ValidationCurve tune_glasso(const Matrix& x, const Matrix& s, const GlassoOptions& options,
                            Seed seed) {
  const std::vector<Fold> folds =
      make_folds(Units(first_indices(x.rows())), {}, options.lambda.folds, seed);
  const std::vector<double> grid = tuning_grid(s);
  const Index usual = std::ssize(graph_grid(s));
  std::vector<std::optional<FoldPath>> paths(folds.size());
  ValidationCurve curve(grid.size());
  const Stage stage("penalties", usual);
  double least = kInfinity;
  Vector losses(std::ssize(folds));
  for (Index step = 0; step < std::ssize(grid); ++step) {
    parallel_for(std::ssize(folds), [&](Index k, int) {
      if (step == 0) paths[k].emplace(x, folds[k], options.zeros);
      losses[k] = paths[k]->loss_at(grid[step]);
    });
    if (step < usual) stage.advance();
    if (!losses.hasNaN()) curve.add(grid[step], losses, folds);
    // This loss is a log-likelihood, so its differences do not depend on the data's units.
    const bool falling = losses.mean() < least - 1e-3;
    least = std::min(least, losses.mean());
    if (step + 1 >= usual && !falling) break;
  }
  return curve;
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
  const Index p = data.column_count();
  for (const auto& [a, b] : options.zeros) {
    require(a != b && std::min(a, b) >= 0 && std::max(a, b) < p,
            "an entry held at zero must join two different columns");
  }
  const bool fixed = options.lambda.rule == LambdaRule::fixed;
  require(options.lambda.rule != LambdaRule::path && (!fixed || options.lambda.value > 0),
          "lambda must be above 0, min or 1se");
  const Matrix s = sample_covariance(data.predictors()->matrix());
  const double lambda =
      fixed
          ? options.lambda.value
          : tune_glasso(data.predictors()->matrix(), s, options, seed).choose(options.lambda.rule);
  const Matrix precision = precision_at(s, lambda, options.zeros);

  Result result;
  result.note(fmt::format("lambda = {:.6g}{}", lambda, fixed ? "" : " by cross-validation"));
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
