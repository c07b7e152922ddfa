#pragma once

#include <array>
#include <vector>

#include "engine/measures/error_moments.h"
#include "engine/registry/method_traits.h"
#include "scenarios/study/study_settings.h"

namespace hdsim {

/// 1 if `value` is at most `limit`, 0 if it is not, and NaN if it is missing.
double at_most(double value, double limit);

/// One replicate's result, with what its measures need from the other replicates.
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
  [[nodiscard]] Index row_of_column(Index column) const;

  /// The rows that the method chose among. They include columns that are neither signal nor noise,
  /// because a user could not leave those out without knowing the truth.
  [[nodiscard]] const Indices& candidates() const { return candidates_; }
  /// A column, edge or hypothesis that has no p-value was not rejected, so it counts as 1.
  [[nodiscard]] double p_value(Index row) const;
  /// 1 if Benjamini and Hochberg's rule selects the row at the study's false discovery rate.
  [[nodiscard]] double passes_bh(Index row) const { return passes_bh_[row]; }
  /// The method's own selection if it makes one, and otherwise Benjamini and Hochberg's.
  [[nodiscard]] double discovered(Index row) const;
  /// The share of resamples that selected the row, or whether the method did. A column or edge of
  /// which the method says nothing was not selected.
  [[nodiscard]] double selection_frequency(Index row) const;

 private:
  const Result* result_;
  const StudySettings* settings_;
  const MethodTraits* traits_;
  std::array<const std::vector<double>*, kFieldCount> fields_{};
  std::vector<const ErrorMoments*> moments_;
  Indices candidates_;
  std::vector<double> passes_bh_;
};

}  // namespace hdsim
