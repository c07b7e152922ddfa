#pragma once

#include <deque>
#include <vector>

#include "methods/core/design.h"
#include "methods/core/simd.h"

namespace hdsim {

/// Some rows of a design, standardised afresh. A sparse fit touches few columns, so a column is
/// copied out only when first asked for. One thread uses a subsample at a time.
class Subsample {
 public:
  /// All rows.
  explicit Subsample(const Design& design);
  Subsample(const Design& design, const Indices& rows);
  Subsample(const Subsample&) = delete;
  Subsample& operator=(const Subsample&) = delete;
  Subsample(Subsample&&) = default;
  Subsample& operator=(Subsample&&) = default;
  ~Subsample() = default;

  /// Moves to other rows and keeps the storage.
  void select(const Indices& rows);

  [[nodiscard]] const Design& design() const { return *design_; }
  [[nodiscard]] const Indices& row_numbers() const { return rows_; }
  [[nodiscard]] Index rows() const { return std::ssize(rows_); }
  [[nodiscard]] Index length() const { return padded(rows()); }
  [[nodiscard]] Index columns() const { return design_->columns(); }

  /// The intercept's column, padded.
  [[nodiscard]] const Vector& ones() const { return ones_; }

  /// The standardised column, padded; zeros if it is constant on these rows.
  const double* column(Index j) { return columns_[j] != nullptr ? columns_[j] : copy_out(j); }

  Scaling scaling(Index j) {
    column(j);
    return scalings_[j];
  }

  /// These rows of a vector over all rows. An empty vector stays empty.
  [[nodiscard]] Vector rows_of(const Vector& values) const;

  /// |column . direction| / n for every column, in single precision, for a centred `direction`.
  /// Where that cannot be trusted the value is huge.
  void approximate_correlations(const std::vector<float>& direction, std::vector<float>& out);

 private:
  const double* copy_out(Index j);
  void approximate_scales();

  const Design* design_;
  Indices rows_;
  Vector ones_;
  std::vector<const double*> columns_;
  std::vector<Scaling> scalings_;
  std::deque<Vector> storage_;
  Index copied_ = 0;
  std::vector<float> multipliers_;  // 1 / (n * scale); negative where unreliable.
};

/// One subsample of all rows for each worker of a parallel loop.
std::vector<Subsample> worker_subsamples(const Design& design);

}  // namespace hdsim
