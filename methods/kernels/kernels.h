#pragma once

// Matrix-vector products over lists of columns, in double or single precision. Every `length` is
// padded (see simd.h).

#include <span>

#include "methods/core/dense_algebra.h"
#include "methods/kernels/simd.h"

namespace hdsim {

template <typename Real>
using ColumnsOf = std::type_identity_t<std::span<const Real* const>>;
using ColumnList = ColumnsOf<double>;

/// A copy of `values` with zeros up to the padded length.
template <typename Real = double>
VectorOf<Real> pad(const Vector& values);

template <typename Real>
Real dot(const Real* a, const Real* b, Index length);

/// out[k] = scale * columns[k] . vector
template <typename Real>
void dots(ColumnsOf<Real> columns, const Real* vector, Index length, double scale, Real* out);

/// out = sum of weights[k] * columns[k]
template <typename Real>
void combine(ColumnsOf<Real> columns, const Real* weights, Index length, Real* out);

/// Visits each of `count` coefficients that a move of `reach` along `direction` takes past zero.
template <typename Real, typename Visit>
void for_each_sign_change(Index count, const Real* signs, const Real* values, const Real* direction,
                          Real reach, const Visit& visit) {
  const auto changes = [&](Index k) {
    return load(signs + k) * (load(values + k) + reach * load(direction + k)) < 0;
  };
  for_each_lane_where<Real>(count, changes, visit);
}

/// a' * b. Kept here so that Eigen's large product is compiled once.
Matrix cross_product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b);

/// a * b
Matrix product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b);

inline std::span<const double> as_span(const Vector& values) {
  return {values.data(), static_cast<std::size_t>(values.size())};
}

}  // namespace hdsim
