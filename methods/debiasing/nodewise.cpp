#include "methods/debiasing/nodewise.h"

#include <algorithm>

#include "methods/core/random.h"
#include "methods/debiasing/projection.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/cross_validation.h"
#include "methods/solvers/homotopy.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

constexpr std::size_t kPilotNodes = 16;
constexpr Index kDepthStep = 14;
// The pooled error has clearly turned up when it ends this far past its least value.
constexpr Index kRisingSteps = 4;
// A pooled error that has climbed this far is overfitted, and smaller penalties only add to that.
constexpr double kClearRise = 1.03;

// One Gram matrix serves every node, if there are enough of them and it fits in the cache.
void prepare_for_nodes(Subdesign& subdesign, Index nodes) {
  if (subdesign.columns() <= std::min<Index>(8 * nodes, 1000)) subdesign.prepare_gram();
}

/// A fold's held-out rows, centred as its training rows are.
class HeldOut {
 public:
  HeldOut(Subdesign& training, const Indices& rows)
      : training_(&training),
        rows_(&rows),
        x_(Matrix::Zero(padded(std::ssize(rows)), training.columns())),
        filled_(training.columns()) {}

  /// The errors in predicting a column, from where its path stands.
  void residuals(const Homotopy& path, Index node, Vector& out) {
    path.copy_fit(fit_);
    columns_.clear();
    for (std::size_t k = 0; k < fit_.columns.size(); ++k) {
      columns_.push_back(centred(fit_.columns[k]));
      fit_.values[k] /= -training_->scaling(fit_.columns[k]).scale;
    }
    columns_.push_back(centred(node));
    fit_.values.push_back(1);
    out.resize(x_.rows());
    combine(columns_, fit_.values.data(), x_.rows(), out.data());
  }

 private:
  const double* centred(Index j) {
    if (filled_[j] == 0) {
      training_->design().read(j, *rows_, x_.col(j).data());
      x_.col(j).head(std::ssize(*rows_)).array() -= training_->scaling(j).mean;
      filled_[j] = 1;
    }
    return x_.col(j).data();
  }

  Subdesign* training_;
  const Indices* rows_;
  Matrix x_;
  std::vector<char> filled_;
  SparseFit fit_;
  std::vector<const double*> columns_;
};

// The path is linear between knots, so one prediction per knot serves every penalty of the grid.
void add_held_out_errors(Subdesign& training, HeldOut& held_out, Index node,
                         std::span<const double> grid, Vector& errors) {
  Homotopy path = Homotopy::of_column(training, node);
  Vector lower;
  held_out.residuals(path, node, lower);
  Vector upper = lower;
  double upper_lambda = path.lambda();
  for (Index k = 0; k < std::ssize(grid); ++k) {
    while (path.lambda() > grid[k]) {
      upper.swap(lower);
      upper_lambda = path.lambda();
      path.advance(grid.back());
      held_out.residuals(path, node, lower);
    }
    const double share = upper_lambda > path.lambda()
                             ? (grid[k] - path.lambda()) / (upper_lambda - path.lambda())
                             : 0;
    errors[k] += (lower + share * (upper - lower)).squaredNorm();
  }
}

Vector pooled_errors(const Design& design, std::span<const Index> nodes,
                     const std::vector<Fold>& folds, std::span<const double> grid) {
  std::vector<Vector> errors(folds.size(), Vector::Zero(std::ssize(grid)));
  const Stage stage("nodewise validation fits", std::ssize(folds) * std::ssize(nodes));
  parallel_for(std::ssize(folds), [&](Index k, int) {
    Subdesign training(design, folds[k].training);
    prepare_for_nodes(training, std::ssize(nodes));
    HeldOut held_out(training, folds[k].held_out);
    for (const Index node : nodes) {
      add_held_out_errors(training, held_out, node, grid, errors[k]);
      stage.advance();
    }
  });
  for (std::size_t k = 1; k < errors.size(); ++k) errors[0] += errors[k];
  return errors[0];
}

// How many penalties the other nodes must follow, given the pilot's errors.
Index depth_to_follow(const Vector& errors) {
  const Index depth = errors.size();
  if (depth >= kGridSize) return depth;
  Index best = 0;
  const double least = errors.minCoeff(&best);
  Index needed = std::min(best + 2 * kRisingSteps, depth);
  while (needed < depth - kDepthStep / 2 && errors[needed - 1] < kClearRise * least) ++needed;
  return needed;
}

Matrix plain_residuals(const Design& design, const Indices& nodes, double lambda) {
  Matrix residuals(design.rows(), std::ssize(nodes));
  std::vector<Subdesign> subdesigns = worker_subdesigns(design);
  parallel_for("nodewise lassos", std::ssize(nodes), [&](Index k, int worker) {
    Subdesign& all = subdesigns[worker];
    Homotopy path = Homotopy::of_column(all, nodes[k]);
    while (path.lambda() > lambda) path.advance(lambda);
    residuals.col(k) = design.column(nodes[k]) - predict(path.fit(), all, all.row_numbers());
  });
  return residuals;
}

}  // namespace

double tune_nodewise(const Design& design, const Indices& nodes, Index folds, Seed seed,
                     const Indices& clusters) {
  Subdesign all(design);
  double top = 0;
  for (const Index node : nodes) {
    check_cancelled();
    top = std::max(top, Homotopy::of_column(all, node).lambda());
  }
  if (top == 0) return 0;
  // With more columns than rows the usual grid ends at 0.01, too soon if they are nearly dependent.
  const std::vector<double> grid = continued(default_grid(top, all), 0.99e-4 * top);
  const std::vector<Fold> parts =
      make_folds(Units::of_clusters(all.row_numbers(), clusters), {}, folds, seed.with("nodewise"));
  // The bottom of the grid costs most. A pilot finds how far down the others must be followed.
  const auto pilot = std::span(nodes).first(std::min(kPilotNodes, nodes.size()));
  const auto others = std::span(nodes).subspan(pilot.size());
  const Index steps = std::ssize(grid);
  Index best = 0;
  const auto settled = [&](const Vector& errors) {
    errors.minCoeff(&best);
    // Past the usual grid, only an error that is still falling by 0.1% a step is followed.
    const Index size = errors.size();
    const bool level = size >= kGridSize && errors[size - 1] > 0.999 * errors[size - 2];
    return best + kRisingSteps < size || level || size == steps;
  };
  for (Index depth = 2 * kDepthStep;;
       depth = std::min(depth + kDepthStep, depth < kGridSize ? kGridSize : steps)) {
    const Vector errors = pooled_errors(design, pilot, parts, std::span(grid).first(depth));
    if (!settled(errors)) continue;
    const Index needed = depth_to_follow(errors);
    if (settled(errors.head(needed) +
                pooled_errors(design, others, parts, std::span(grid).first(needed))))
      return grid[best];
  }
}

double nodewise_penalty(const Design& design, const DebiasingOptions& options, Seed seed,
                        const Indices& clusters) {
  if (options.nodewise_lambda) {
    require(*options.nodewise_lambda >= 0, "nodewise_lambda is {}; it must be 0 or more",
            *options.nodewise_lambda);
    return *options.nodewise_lambda;
  }
  const Indices varying = design.varying();
  Indices tuning = Random(seed.with("nodes")).permutation(std::ssize(varying));
  tuning.resize(std::min(std::ssize(tuning), options.tuning_columns.value_or(design.columns())));
  for (Index& node : tuning) node = varying[node];
  return tune_nodewise(design, tuning, options.lambda.folds, seed, clusters);
}

Matrix nodewise_residuals(const Design& design, const Indices& nodes, double lambda,
                          const Indices& unpenalised) {
  if (unpenalised.empty()) return plain_residuals(design, nodes, lambda);
  // A lasso with some columns unpenalised is the lasso of what those leave of all the others.
  const Matrix left = residuals_on(design.matrix(), unpenalised);
  Matrix residuals = plain_residuals(Design(left), nodes, lambda);
  parallel_for(std::ssize(nodes), [&](Index k, int) {
    Indices others = unpenalised;
    if (std::erase(others, nodes[k]) == 0) return;
    const Matrix own_left = residuals_on(design.matrix(), others);
    residuals.col(k) = plain_residuals(Design(own_left), {nodes[k]}, lambda);
  });
  return residuals;
}

}  // namespace hdsim
