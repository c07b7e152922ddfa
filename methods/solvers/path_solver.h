#pragma once

// Penalised fits: (1/n) * negative log-likelihood + lambda * penalty, with a free intercept, on
// the standardised columns of a subdesign.

#include <memory>
#include <vector>

#include "methods/data/response.h"
#include "methods/data/subdesign.h"
#include "methods/solvers/penalty.h"

namespace hdsim {

struct PenalisedProblem {
  Response response{};
  /// What each column's penalty is multiplied by; empty means all 1. Zero leaves a column
  /// unpenalised, infinity leaves it out.
  Vector penalty_factors{};
  Penalty penalty{};

  /// The data's own problem, with its offset, and its forced columns unpenalised.
  static PenalisedProblem of(const Dataset& data, Penalty penalty = {});

  /// The same problem on a subdesign's rows.
  [[nodiscard]] PenalisedProblem on(const Subdesign& subdesign) const;
  [[nodiscard]] double factor(Index j) const {
    return penalty_factors.size() == 0 ? 1 : penalty_factors[j];
  }
  void set_factor(const Indices& columns, double factor, Index column_count);
};

/// One point of a path, with its non-zero coefficients on the standardised scale.
struct SparseFit {
  double lambda = kInfinity;
  double intercept = 0;
  Indices columns{};
  std::vector<double> values{};
};

using Path = std::vector<SparseFit>;

/// Follows a path: each solve starts from the one before.
class PathSolver {
 public:
  PathSolver() = default;
  PathSolver(const PathSolver&) = delete;
  PathSolver& operator=(const PathSolver&) = delete;
  PathSolver(PathSolver&&) = delete;
  PathSolver& operator=(PathSolver&&) = delete;
  virtual ~PathSolver() = default;

  /// The least penalty that keeps every penalised coefficient at zero. Call before any solve.
  virtual double lambda_max() = 0;

  /// Returns false, and keeps the last fit, where a SCAD or MCP path ends because the model
  /// saturates. Throws FitError at the iteration cap.
  virtual bool solve(double lambda) = 0;

  [[nodiscard]] virtual SparseFit fit() const = 0;
};

/// SCAD or MCP.
bool is_concave(const Penalty& penalty);

std::unique_ptr<PathSolver> make_path_solver(Subdesign& subdesign, const PenalisedProblem& problem);

inline constexpr Index kGridSize = 100;

/// `count` log-spaced penalties from `largest` down to `ratio` times that.
std::vector<double> lambda_grid(double largest, double ratio, Index count = kGridSize);

/// `grid`, carried on at the ratio of its last step until it would fall below `floor`.
std::vector<double> continued(std::vector<double> grid, double floor);

/// The grid that ends at 0.01 of `largest` when n < p, and otherwise at 1e-4.
std::vector<double> default_grid(double largest, const Subdesign& subdesign);

/// The same grid, carried on at the same ratio to 1e-8 of `largest`, below which a gradient's
/// rounding rivals the penalty. Beside one dominant signal, the others enter only down there.
std::vector<double> deep_grid(double largest, const Subdesign& subdesign);

/// The fit at one penalty. SCAD and MCP have local minima, so they follow the path down to it;
/// the others begin at `start`, if there is one. Its `lambda` is larger if the path ended first.
SparseFit fit_at(Subdesign& subdesign, const PenalisedProblem& problem, double lambda,
                 const SparseFit* start = nullptr);

/// The linear predictor, without offset, at any rows of the design.
Vector predict(const SparseFit& fit, Subdesign& fitted_on, const Indices& rows);

/// The columns of the largest coefficients, largest first.
Indices largest_coefficients(const SparseFit& fit, Index count);

}  // namespace hdsim
