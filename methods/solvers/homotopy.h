#pragma once

#include <optional>
#include <vector>

#include "methods/core/inverse_factor.h"
#include "methods/solvers/path_solver.h"
#include "methods/solvers/screen.h"

namespace hdsim {

/// The exact Gaussian lasso path, knot by knot, with drops (Osborne, Presnell and Turlach 2000;
/// Efron et al. 2004). Penalty weights may be 1, or infinite to leave a column out.
class Homotopy {
 public:
  /// Starts at the top of the path, or at `start`, which must be a point of it.
  Homotopy(Subsample& subsample, const PenalisedProblem& problem, const SparseFit* start = nullptr);

  [[nodiscard]] double lambda() const { return lambda_; }

  /// Moves to the next knot, or to `floor` if that comes first. Throws FitError if it cycles.
  void advance(double floor = 0);

  [[nodiscard]] SparseFit fit() const;

  /// The knots from here down to lambda = 0, strictly decreasing.
  Path finish();

 private:
  struct Event {
    double distance = kInfinity;  // The fall in lambda until it happens.
    Index column = -1;
    double sign = 0;  // 0 for a drop.
  };

  bool enter(Index column, double sign, double value);
  void leave(Index column);
  void solve_direction();
  void update_change();
  [[nodiscard]] Event first_drop() const;
  Event first_entry(double horizon);
  static bool precedes(const Event& a, const Event& b);

  Subsample* subsample_;
  Screen screen_;
  double inverse_n_;
  double intercept_ = 0;
  double lambda_ = 0;
  double negligible_ = 0;  // Penalties below this are rounding error.
  double pace_ = 0.05;     // The recent relative fall in lambda between knots.
  Index events_ = 0;

  // These list the active columns in one order.
  Indices active_;
  std::vector<const double*> columns_;
  std::vector<double> signs_, values_, direction_;
  InverseFactor factor_;

  Indices dependent_;  // Hidden while they lie in the active columns' span.
  Vector residual_, change_, ahead_;
  std::vector<double> scratch_, correlations_;
};

}  // namespace hdsim
