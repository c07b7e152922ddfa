#pragma once

// Turns estimates and their variances into rows of a Result.

#include "methods/core/hypothesis.h"
#include "methods/core/result.h"

namespace hdsim {

/// An estimate of several coefficients with its covariance. NaN where it does not exist.
struct JointEstimate {
  Indices columns{};
  Vector estimate{};
  Matrix covariance{};
  Flags flags{};
  double df = kInfinity;
};

Term column_term(const Dataset& data, Index column);
/// An edge, or a diagonal entry if the two columns are one.
Term pair_term(const std::vector<std::string>& names, Index a, Index b);
Term intercept_term();
Term hypothesis_term(const Hypothesis& hypothesis, Index position);

/// Throws InputError if any of `columns` is not a column of the data.
void validate_columns(const Dataset& data, const Indices& columns, std::string_view option);

/// Builds a table of coefficient inference.
class WaldTable {
 public:
  WaldTable(const Dataset& data, const InferenceOptions& options);

  /// The columns to estimate one at a time: none when a subvector is asked for.
  [[nodiscard]] Indices single_columns() const;

  /// The sets of columns to estimate jointly: the subvector, and each hypothesis outside it.
  [[nodiscard]] std::vector<Indices> joint_columns() const;

  /// A zero standard error is flagged, and gives no interval or p-value.
  Index add(Term term, double estimate, double se, Flags flags, double df = kInfinity);

  /// Adds the subvector and the tests, from one estimate for each of joint_columns().
  void add_joint(const std::vector<JointEstimate>& estimates);

  /// Adjusts the columns' p-values and hands the table over.
  Result finish();
  /// For a method that adjusts them itself.
  Result finish_unadjusted() { return std::move(result_); }

 private:
  void add_subvector(const JointEstimate& joint);
  void add_test(Index position, const JointEstimate& joint);

  const Dataset* data_;
  const InferenceOptions* options_;
  Result result_;
  double critical_df_ = kMissing;
  double critical_value_ = kMissing;
};

/// Sets p_adjusted for the rows that are columns.
void adjust_columns(Result& result, Adjustment adjustment);

}  // namespace hdsim
