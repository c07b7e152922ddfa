#pragma once

#include <optional>

#include "methods/core/dataset.h"
#include "methods/core/seed.h"

namespace hdsim {

/// The knockoffs of rows x are x - x `pull`, plus normals times `factor`.
struct KnockoffLaw {
  /// For columns with these correlations. `start` is at most their least eigenvalue.
  explicit KnockoffLaw(const Matrix& correlation, std::optional<double> start = {});

  Vector s;
  Matrix pull;
  Matrix factor;
};

/// Draws Gaussian knockoffs of standardised columns, for their correlation matrix shrunk towards
/// the identity (Ledoit and Wolf 2004). A column's correlation with its own knockoff is 1 - s,
/// where s maximises the entropy of the two together (Spector and Janson 2022).
class KnockoffSampler {
 public:
  /// No column may be constant.
  explicit KnockoffSampler(const Matrix& x);
  /// For columns whose correlations are known, and whose true means and variances are 0 and 1.
  KnockoffSampler(const Matrix& x, const KnockoffLaw& law);

  [[nodiscard]] Matrix draw(Seed seed) const;

  /// The identity's share of the shrunken matrix.
  [[nodiscard]] double shrinkage() const { return shrinkage_; }
  [[nodiscard]] const Vector& s() const { return s_; }

 private:
  void follow(const Matrix& x, const KnockoffLaw& law);
  void prepare_wide(const Matrix& x);

  double shrinkage_;
  Vector s_;
  // A knockoff row is its mean, plus normals times the factor, plus each column's own noise.
  Matrix mean_;
  Matrix factor_;
  Vector own_sd_;
};

}  // namespace hdsim
