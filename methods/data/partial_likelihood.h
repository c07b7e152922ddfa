#pragma once

#include <vector>

#include "methods/core/matrix.h"
#include "methods/data/risk_sets.h"
#include "support/base/numbers.h"

namespace hdsim {

/// Cox's log partial likelihood and its derivatives at one linear predictor. The information is not
/// diagonal in the rows, but a product with it takes only one pass down the times and one back up.
/// One thread uses it at a time.
class PartialLikelihood {
 public:
  /// Moves to a predictor, and sets the gradient in each row's. The risk sets must stay alive.
  void evaluate(const RiskSets& sets, const Vector& predictor, const Vector& weights,
                Vector& gradient);

  [[nodiscard]] double logarithm() const;
  /// Twice the distance from the logarithm of a model that orders the times perfectly.
  [[nodiscard]] double deviance() const;

  /// Writes the information times a column of the rows' values.
  void weigh(const double* column, double* out) const;
  /// The information in a column's coefficient.
  [[nodiscard]] double information(const double* column) const;
  /// Each row's part in a column's score, from which a robust variance is made.
  [[nodiscard]] Vector row_scores(const double* column) const;

 private:
  friend class InformationRoot;

  // The sums of one step of the risk sets. Its l-th tied event has the denominator T = others +
  // f * tied, where f is the share of the tied rows that is still at risk.
  struct Sums {
    double carry = 0;  // Turns the last step's units of risk into this one's; 0 in a new stratum.
    double others = 0;
    double tied = 0;
    double event_weight = 0;
    // Sums over l, times the events' mean weight, of 1/T, f/T, 1/T^2, f/T^2 and f^2/T^2.
    double hazard = 0;
    double tied_hazard = 0;
    double square = 0;
    double mixed_square = 0;
    double tied_square = 0;
    double earlier_hazard = 0;
  };

  // A column's sums, each term times its risk, over the two parts of a step's risk set.
  struct Moments {
    double others = 0;
    double tied = 0;
  };

  void set_risks(const Vector& predictor, const Vector& weights);
  void sum_down_the_times();
  void set_moments(const double* column) const;

  const RiskSets* sets_ = nullptr;
  // These follow the order of the risk sets. Each step measures risk in its own units.
  Vector weights_, log_risks_, risks_, expected_;
  std::vector<Sums> sums_;
  mutable std::vector<Moments> moments_;
};

}  // namespace hdsim
