#pragma once

#include <deque>
#include <vector>

#include "methods/data/design.h"
#include "methods/kernels/simd.h"

namespace hdsim {

/// Some distinct rows of a design, standardised afresh. A sparse fit touches few columns, so a
/// column is copied out only when first asked for. One thread uses a subdesign at a time.
class Subdesign {
 public:
  /// All rows.
  explicit Subdesign(const Design& design);
  Subdesign(const Design& design, const Indices& rows);
  Subdesign(const Subdesign&) = delete;
  Subdesign& operator=(const Subdesign&) = delete;
  Subdesign(Subdesign&&) = default;
  Subdesign& operator=(Subdesign&&) = default;
  ~Subdesign() = default;

  /// Moves to other rows and keeps the storage.
  void move_to(const Indices& rows);

  [[nodiscard]] const Design& design() const { return *design_; }
  [[nodiscard]] const Indices& row_numbers() const { return rows_; }
  [[nodiscard]] Index rows() const { return std::ssize(rows_); }
  [[nodiscard]] Index length() const { return padded(rows()); }
  [[nodiscard]] Index columns() const { return design_->columns(); }

  /// The intercept's column, padded.
  [[nodiscard]] const Vector& ones() const { return ones_; }

  /// The standardised column, padded; zeros if it is constant on these rows.
  template <typename Real = double>
  const Real* column(Index j) {
    if constexpr (std::is_same_v<Real, float>) {
      return singles_.columns.empty() || singles_.columns[j] == nullptr ? copy_single(j)
                                                                        : singles_.columns[j];
    } else {
      return doubles_.columns[j] != nullptr ? doubles_.columns[j] : copy_out(j);
    }
  }

  Scaling scaling(Index j) {
    column(j);
    return scalings_[j];
  }

  /// Every column's rough correlation with `direction`, which has mean 0 and mean square 1. Returns
  /// a bound on the error. Where there is none, the correlation given is NaN.
  template <typename Real>
  double approximate_correlations(const VectorOf<Real>& direction, std::vector<float>& out);

  /// Those correlations ignore the design's weights. This is each column's weighted standard
  /// deviation over its plain one, or empty if there are no weights.
  const std::vector<float>& weighted_spreads();

  /// Computes gram(), which pays when many exact paths are to follow and the columns are few.
  void prepare_gram();
  /// The columns' correlations with one another, padded. Empty unless prepared.
  [[nodiscard]] const Matrix& gram() const { return gram_; }

 private:
  template <typename Real>
  struct Copies {
    Real* add(Index j, Index length, Index longest);

    std::vector<const Real*> columns;
    std::deque<VectorOf<Real>> storage;
    Index count = 0;
  };

  const double* copy_out(Index j);
  const float* copy_single(Index j);
  void approximate_scales();

  const Design* design_;
  Indices rows_;
  Vector ones_;
  Vector weights_;
  std::vector<float> weighted_spreads_;
  Copies<double> doubles_;
  Copies<float> singles_;
  std::vector<Scaling> scalings_;
  Matrix gram_;
  RoundedColumns::Entries entries_;
  std::vector<float> multipliers_;  // From rounded products to correlations; NaN if unreliable.
  double rounding_error_ = 0;
};

/// One subdesign of all rows for each worker of a parallel loop.
std::vector<Subdesign> worker_subdesigns(const Design& design);

}  // namespace hdsim
