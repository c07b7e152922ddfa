#pragma once

#include <functional>
#include <string>
#include <vector>

#include "methods/core/result.h"
#include "methods/core/seed.h"
#include "methods/data/resampling.h"
#include "methods/solvers/path_solver.h"

namespace hdsim {

/// When a penalty below the end of the grid proper may be chosen.
enum class PastGrid {
  if_better,
  /// Only if it more than halves the loss, as it does beside a dominant signal. A bootstrap needs
  /// this, because a fit that predicts only somewhat better leaves residuals that are too small.
  if_far_better,
};

/// Cross-validated loss down a grid of penalties.
class ValidationCurve {
 public:
  /// The grid proper has `usual_size` penalties. Those after them are tried only while they help.
  explicit ValidationCurve(std::size_t usual_size = kGridSize) : usual_size_(usual_size) {}

  /// Adds the next penalty, with each fold's mean loss, which counts for its held-out rows.
  void add(double lambda, const Vector& losses, const std::vector<Fold>& folds);
  /// The same, where the losses count in these proportions.
  void add_weighted(double lambda, const Vector& losses, Vector shares);

  /// Whether to stop. Within the grid proper, the least loss must be ten penalties back, and the
  /// last over a standard error above it. At its end the search goes on if the loss is at its least
  /// there, until the loss has been higher for ten penalties.
  [[nodiscard]] bool finished() const;
  /// The penalties ran out, or could not be fitted, while the loss was still falling.
  [[nodiscard]] bool cut_short() const { return !finished() && best_ + 1 == losses_.size(); }
  [[nodiscard]] double choose(LambdaRule rule, PastGrid past = PastGrid::if_better) const;
  [[nodiscard]] const std::vector<double>& losses() const { return losses_; }
  [[nodiscard]] const std::vector<double>& errors() const { return errors_; }

 private:
  std::size_t usual_size_;
  std::vector<double> lambdas_, losses_, errors_;
  std::size_t best_ = 0;
  std::size_t last_near_best_ = 0;
};

/// Changes a fold's problem, for penalties whose factors are themselves estimated.
using FoldAdapter = std::function<void(Subdesign&, PenalisedProblem&)>;

/// Deviance on held-out rows, down `grid` until the curve is finished. `problem` covers all
/// rows of the design.
ValidationCurve cross_validate(const Design& design, const PenalisedProblem& problem,
                               const std::vector<Fold>& folds, const std::vector<double>& grid,
                               const FoldAdapter& adapt = {});

/// Folds of a subdesign's rows, which keep clusters whole. `response` covers all rows of the
/// design.
std::vector<Fold> folds_of(const Subdesign& subdesign, const Response& response, Index count,
                           Seed seed);

struct TunedFit {
  SparseFit fit{};
  std::string note{};  ///< How the penalty was chosen.
  std::vector<std::string> warnings{};

  /// Adds the note and the warnings to a result.
  void tell(Result& result) const;
};

/// The fit to a subdesign at the penalty that `lambda` gives or chooses.
TunedFit tune_and_fit(Subdesign& subdesign, const PenalisedProblem& problem, const Lambda& lambda,
                      Seed seed, const FoldAdapter& adapt = {},
                      PastGrid past = PastGrid::if_better);

}  // namespace hdsim
