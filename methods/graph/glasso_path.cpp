#include "methods/graph/glasso_path.h"

#include <cmath>

#include "methods/core/wald.h"
#include "methods/data/design.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/kernels/kernels.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {

void validate_graph_data(const Dataset& data) {
  validate_predictors(data);
  require(data.offset.size() == 0,
          "the data have an offset, which a method for graphs does not take");
  require(data.forced.empty(),
          "the data have forced columns, which a method for graphs does not take");
  require(data.column_count() >= 2 && data.column_count() <= kMostNodes,
          "a graph needs from 2 to {} columns, but there are {}", kMostNodes, data.column_count());
  require(!standardised(*data.predictors()).isZero(0), "every column is constant");
}

Matrix sample_covariance(Matrix x) {
  for (Index j = 0; j < x.cols(); ++j) {
    const double scale = standardise(x.col(j)).scale;
    x.col(j) *= scale;
  }
  const Matrix s = cross_product(x, x) / static_cast<double>(x.rows() - 1);
  return s.selfadjointView<Eigen::Upper>();
}

std::vector<double> graph_grid(const Matrix& s) {
  constexpr int kSteps = 50;
  std::vector<double> grid;
  for (int k = kSteps; k >= 1; --k) grid.push_back(s.diagonal().maxCoeff() * k / kSteps);
  return grid;
}

Term edge_term(const Dataset& data, const Matrix& s, Index a, Index b) {
  Term term = pair_term(data.names, a, b);
  if (s(a, a) == 0 || s(b, b) == 0) term.flags.add(Flag::constant);
  return term;
}

GlassoPath::GlassoPath(const Matrix& s, std::vector<Edge> zeros, double tolerance)
    : s_(&s),
      zeros_(std::move(zeros)),
      tolerance_(tolerance),
      lambda_(s.diagonal().maxCoeff()),
      w_((s.diagonal().array() + lambda_).matrix().asDiagonal()),
      beta_(Matrix::Zero(s.rows(), s.cols())) {}

std::vector<Indices> GlassoPath::components(double lambda) const {
  std::vector<Indices> found;
  std::vector<bool> reached(s_->cols());
  for (Index root = 0; root < s_->cols(); ++root) {
    if (reached[root]) continue;
    reached[root] = true;
    Indices nodes{root};
    for (std::size_t next = 0; next < nodes.size(); ++next) {
      for (Index i = 0; i < s_->rows(); ++i) {
        if (reached[i] || std::abs((*s_)(i, nodes[next])) <= lambda) continue;
        reached[i] = true;
        nodes.push_back(i);
      }
    }
    std::sort(nodes.begin(), nodes.end());
    found.push_back(std::move(nodes));
  }
  return found;
}

GraphComponent GlassoPath::solve_component(const Indices& nodes, double lambda) const {
  GlassoBlock block((*s_)(nodes, nodes), w_(nodes, nodes), beta_(nodes, nodes), lambda);
  for (const auto& [a, b] : zeros_) {
    if (contains(nodes, a) && contains(nodes, b))
      block.hold_precision(position_of(nodes, a), position_of(nodes, b));
  }
  GraphComponent component{.nodes = nodes};
  if (block.solve(tolerance_)) {
    block.precision(component.precision);
    if (InverseFactor::of(component.precision).size() == block.size())
      component.block = std::move(block);
  }
  return component;
}

std::vector<GraphComponent> GlassoPath::solve(double lambda) {
  // Mixing the last solution with S keeps W positive definite and brings it within the new bounds.
  w_ = *s_ + lambda / lambda_ * (w_ - *s_);
  lambda_ = lambda;
  std::vector<GraphComponent> solved;
  Matrix next = Matrix::Zero(w_.rows(), w_.cols());
  for (const Indices& nodes : components(lambda)) {
    const GraphComponent& component = solved.emplace_back(solve_component(nodes, lambda));
    if (component.block) {
      next(nodes, nodes) = component.block->covariance();
      beta_(nodes, nodes) = component.block->regressions();
    } else {
      next(nodes, nodes) = w_(nodes, nodes);
    }
  }
  w_.swap(next);
  return solved;
}

}  // namespace hdsim
