#pragma once

// What each performance measure is, for one replicate. Names and formulas follow Morris, White and
// Crowther (2019) where they define one.

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "engine/registry/method_traits.h"
#include "methods/core/result.h"
#include "scenarios/study/study_settings.h"

namespace hdsim {

/// A term's errors, estimate - truth, and reported variances over replicates.
struct ErrorMoments {
  void add(double error, double se);
  [[nodiscard]] ErrorMoments without(double error, double se) const;

  double count = 0;
  double mean = 0;
  double squares = 0;  // About the mean.
  double se_count = 0;
  double se_squares = 0;
};

/// One replicate's result, with what its measures need from the others.
class ReplicateView {
 public:
  /// `moments` has an entry for each row.
  ReplicateView(const Result& result, std::vector<const ErrorMoments*> moments,
                const StudySettings& settings, const MethodTraits& traits);

  [[nodiscard]] const Result& result() const { return *result_; }
  [[nodiscard]] const StudySettings& settings() const { return *settings_; }
  [[nodiscard]] const MethodTraits& traits() const { return *traits_; }
  [[nodiscard]] double get(Index row, Field field) const {
    const std::vector<double>* values = fields_[static_cast<std::size_t>(field)];
    return values != nullptr ? (*values)[row] : kMissing;
  }
  [[nodiscard]] double error(Index row) const {
    return get(row, Field::estimate) - get(row, Field::truth);
  }
  [[nodiscard]] const ErrorMoments& moments(Index row) const { return *moments_[row]; }
  /// The rows that are columns or edges: what a method selects among, and ranks.
  [[nodiscard]] const Indices& candidates() const { return candidates_; }
  /// A column, edge or hypothesis without one was not rejected, so it counts as 1.
  [[nodiscard]] double p_value(Index row) const;
  /// 1 if Benjamini-Hochberg selects the row at the study's FDR level.
  [[nodiscard]] double discovered(Index row) const { return discovered_[row]; }
  /// The share of resamples that selected the row, or whether the method did. A candidate of
  /// which the method says nothing was not selected.
  [[nodiscard]] double selected(Index row) const;
  [[nodiscard]] Index row_of_column(Index column) const;

 private:
  const Result* result_;
  const StudySettings* settings_;
  const MethodTraits* traits_;
  std::array<const std::vector<double>*, kFieldCount> fields_{};
  std::vector<const ErrorMoments*> moments_;
  Indices candidates_;
  std::vector<double> discovered_;
};

/// The fields of a result, as bits.
using FieldSet = unsigned;

/// A measure of single terms, and of groups through their mean.
struct TermMeasure {
  std::string name{};
  /// It applies to results with all of these fields, or failing that all of `alternative`.
  FieldSet needs = 0;
  FieldSet alternative = 0;
  /// Either the mean over replicates of `value`, which is NaN where undefined...
  std::function<double(const ReplicateView&, Index)> value{};
  /// ...or a function of the moments, with a jackknife standard error.
  double (*from_moments)(const ErrorMoments&) = nullptr;
  /// Each value is 0 or 1.
  bool indicator = false;
  /// It compares with the true value, as every function of the moments does too.
  bool needs_truth = false;
  /// For a count of flags, which is reported only if the flag occurs.
  Flags flag{};
};

/// A measure of all candidates together.
struct SetMeasure {
  std::string name{};
  std::string term{};
  bool (*applies)(const Result&, const MethodTraits&) = nullptr;
  double (*value)(const ReplicateView&) = nullptr;
  bool indicator = false;
};

constexpr FieldSet field_bit(Field field) { return 1U << static_cast<unsigned>(field); }

std::vector<TermMeasure> term_measures(const StudySettings& settings);
std::vector<SetMeasure> set_measures();

}  // namespace hdsim
