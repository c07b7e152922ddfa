#pragma once

#include <optional>
#include <vector>

#include "methods/graph/glasso_block.h"
#include "methods/graph/graph.h"

namespace hdsim {

inline constexpr Index kMostNodes = 2000;

/// Throws InputError for data that no graph method can use.
void validate_graph_data(const Dataset& data);

/// Divisor n - 1. A constant column gives exact zeros.
Matrix sample_covariance(Matrix x);

std::vector<double> graph_grid(const Matrix& s);

/// The term of entry (a, b), flagged if either column is constant.
Term edge_term(const Dataset& data, const Matrix& s, Index a, Index b);

struct GraphComponent {
  Indices nodes{};
  /// Empty if no positive definite solution was found.
  std::optional<GlassoBlock> block{};
  Matrix precision{};
};

/// Follows the graphical lasso down its path. The solution is block diagonal in the components of
/// |S_ij| > lambda (Mazumder and Hastie 2012), so each is solved alone.
class GlassoPath {
 public:
  GlassoPath(const Matrix& s, std::vector<Edge> zeros, double tolerance);

  /// Penalties must fall from call to call.
  std::vector<GraphComponent> solve(double lambda);

 private:
  [[nodiscard]] std::vector<Indices> components(double lambda) const;
  [[nodiscard]] GraphComponent solve_component(const Indices& nodes, double lambda) const;

  const Matrix* s_;
  std::vector<Edge> zeros_;
  double tolerance_;
  double lambda_;
  Matrix w_, beta_;
};

}  // namespace hdsim
