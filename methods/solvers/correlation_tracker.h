#pragma once

#include <memory>
#include <vector>

#include "methods/solvers/path_solver.h"

namespace hdsim {

/// Follows the columns' correlations with the residual as the exact path's coefficients move:
/// through the Gram matrix if the subdesign has one, and otherwise through the residual itself.
class CorrelationTracker {
 public:
  struct Candidate {
    Index column;
    double correlation;  // At the end of the stretch.
    double fall;         // In that correlation, for each unit moved.
  };

  /// `y` is centred and padded. If it is one of the subdesign's columns, `own` says which.
  static std::unique_ptr<CorrelationTracker> make(Subdesign& subdesign,
                                                  const PenalisedProblem& problem, Vector y,
                                                  Index own);

  CorrelationTracker() = default;
  CorrelationTracker(const CorrelationTracker&) = delete;
  CorrelationTracker& operator=(const CorrelationTracker&) = delete;
  CorrelationTracker(CorrelationTracker&&) = delete;
  CorrelationTracker& operator=(CorrelationTracker&&) = delete;
  virtual ~CorrelationTracker() = default;

  /// The largest absolute correlation of a visible column.
  virtual double largest(const PenalisedProblem& problem) = 0;
  virtual void set_visible(Index column, bool visible) = 0;
  /// A column's correlations with the active ones.
  virtual void cross(Index column, const Indices& active, double* out) = 0;
  /// The visible columns whose correlation is `bound` or more in size after a move of `stretch`.
  virtual void look_ahead(double stretch, double bound, std::vector<Candidate>& candidates) = 0;

  void activate(Index column) { active_.push_back(image(column)); }
  void deactivate(Index position) { active_.erase(active_.begin() + position); }
  /// Takes one entry for each active column.
  void set_direction(const double* direction);
  void move(double distance) { state_ -= distance * change_; }

 protected:
  /// What a unit of this column's coefficient takes from the state.
  virtual const double* image(Index column) = 0;

  std::vector<const double*> active_;
  Vector state_;  // The residual, or all correlations.
  Vector change_;
};

}  // namespace hdsim
