#pragma once

#include <memory>
#include <vector>

#include "methods/kernels/inverse_factor.h"
#include "methods/solvers/correlation_tracker.h"

namespace hdsim {

/// The exact Gaussian lasso path, knot by knot, with drops (Osborne, Presnell and Turlach 2000;
/// Efron et al. 2004). Penalty factors may be 1, or infinite to leave a column out.
class Homotopy {
 public:
  /// Starts at the top of the path, or at `start`, which must be a point of it.
  Homotopy(Subdesign& subdesign, const PenalisedProblem& problem, const SparseFit* start = nullptr)
      : Homotopy(subdesign, problem, start, -1) {}

  /// The path of one column on all the others.
  static Homotopy of_column(Subdesign& subdesign, Index column);

  [[nodiscard]] double lambda() const { return lambda_; }

  /// Moves to the next knot, or to `floor` if that comes first. Throws FitError if it cycles.
  void advance(double floor = 0);

  [[nodiscard]] SparseFit fit() const;
  /// The same, into storage that is reused.
  void copy_fit(SparseFit& fit) const;

 private:
  struct Event {
    double distance = kInfinity;  // The fall in lambda until it happens.
    Index column = -1;
    double sign = 0;  // 0 for a drop.
  };

  Homotopy(Subdesign& subdesign, const PenalisedProblem& problem, const SparseFit* start,
           Index own_column);

  bool enter(Index column, double sign, double value);
  void leave(Index column);
  void solve_direction();
  [[nodiscard]] Event first_drop(double horizon) const;
  Event first_entry(double horizon);
  Event next_event(double floor);
  static bool precedes(const Event& a, const Event& b);

  Index rows_;
  Index most_events_;
  std::unique_ptr<CorrelationTracker> tracker_;
  double intercept_ = 0;
  double lambda_ = 0;
  double negligible_ = 0;  // Penalties below this are rounding error.
  double pace_ = 0.05;     // The recent relative fall in lambda between knots.
  Index events_ = 0;

  // These list the active columns in one order. The vectors are zero past them.
  Indices active_;
  Vector signs_, values_, direction_, cross_;
  InverseFactor factor_;

  Indices dependent_;  // Hidden while they lie in the active columns' span.
  std::vector<CorrelationTracker::Candidate> candidates_;
};

}  // namespace hdsim
