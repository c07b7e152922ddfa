#include "methods/loco/knots.h"

#include <algorithm>
#include <cmath>

#include "methods/core/errors.h"
#include "methods/families/family.h"
#include "methods/solvers/active_set_solver.h"
#include "methods/solvers/homotopy.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

constexpr double kGridRatio = 0.001;
// Below this a Cox model of many columns only orders the times ever more perfectly, and slowly.
constexpr double kSurvivalGridRatio = 0.01;

class ExactKnots final : public Knots {
 public:
  ExactKnots(Subdesign& subdesign, const PenalisedProblem& problem, const SparseFit* start)
      : homotopy_(subdesign, problem, start) {
    fit_ = &present_;
    read_knot();
  }

  void advance() override {
    if (present_.lambda > 0) return read_knot();
    fit_ = nullptr;
  }

 private:
  // Events that tie make one knot, so the homotopy runs one ahead.
  void read_knot() {
    do {
      homotopy_.copy_fit(present_);
      if (present_.lambda == 0) return;
      homotopy_.advance();
    } while (homotopy_.lambda() == present_.lambda);
  }

  Homotopy homotopy_;
  SparseFit present_;
};

template <typename Real>
class GridKnots final : public Knots {
 public:
  GridKnots(Subdesign& subdesign, const PenalisedProblem& problem, const KnotOptions& options)
      : solver_(subdesign, problem) {
    fit_ = &present_;
    const double top = std::isnan(options.top) ? solver_.lambda_max() : options.top;
    if (kDraft && !solver_.resolves(kGridRatio * top))
      throw FitError("the response is too large for single precision, beside the penalties");
    if (top > 0)
      grid_ =
          lambda_grid(top, problem.response.family().survival ? kSurvivalGridRatio : kGridRatio);
    if (options.start != nullptr) {
      present_ = *options.start;
      solver_.start_from(present_);
      next_ = position_of(grid_, present_.lambda) + 1;
    } else if (grid_.empty()) {
      present_.lambda = 0;
    } else {
      solve_next();
    }
  }

  void advance() override {
    if (next_ < std::ssize(grid_)) return solve_next();
    fit_ = nullptr;
  }

  [[nodiscard]] Accuracy accuracy() const override {
    return kDraft ? Accuracy::draft : Accuracy::full;
  }

  bool holds_any(const Indices& columns) override {
    return Knots::holds_any(columns) ||
           (kDraft && std::any_of(columns.begin(), columns.end(),
                                  [&](Index j) { return solver_.may_be_active(j); }));
  }

 private:
  static constexpr bool kDraft = BasicActiveSetSolver<Real>::kDraft;

  void solve_next() {
    solver_.solve(grid_[next_++]);
    if (kDraft) return solver_.copy_fit_with_errors(present_, errors_);
    present_ = solver_.fit();
  }

  BasicActiveSetSolver<Real> solver_;
  std::vector<double> grid_;
  Index next_ = 0;
  SparseFit present_;
};

}  // namespace

bool Knots::holds_any(const Indices& columns) {
  return std::any_of(columns.begin(), columns.end(),
                     [&](Index j) { return contains(fit_->columns, j); });
}

bool has_exact_path(const PenalisedProblem& problem) {
  return problem.response.family().linear && problem.penalty.kind == PenaltyKind::lasso &&
         (problem.penalty_factors.array() > 0).all();
}

std::unique_ptr<Knots> make_knots(Subdesign& subdesign, const PenalisedProblem& problem,
                                  const KnotOptions& options) {
  if (has_exact_path(problem))
    return std::make_unique<ExactKnots>(subdesign, problem, options.start);
  if (options.accuracy == Accuracy::draft)
    return std::make_unique<GridKnots<float>>(subdesign, problem, options);
  return std::make_unique<GridKnots<double>>(subdesign, problem, options);
}

Path trace_path(Subdesign& subdesign, const PenalisedProblem& problem, double top) {
  Path path;
  for (const auto knots = make_knots(subdesign, problem, {.top = top}); knots->fit() != nullptr;
       knots->advance())
    path.push_back(*knots->fit());
  return path;
}

}  // namespace hdsim
