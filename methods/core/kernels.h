#pragma once

// Matrix-vector products over lists of columns. Every `length` is padded (see simd.h).

#include <span>

#include "methods/core/dataset.h"
#include "methods/core/simd.h"

namespace hdsim {

using ColumnList = std::span<const double* const>;

/// A copy of `values` with zeros up to the padded length.
Vector pad(const Vector& values);

double dot(const double* a, const double* b, Index length);

/// out[k] = scale * columns[k] . vector
void dots(ColumnList columns, const double* vector, Index length, double scale, double* out);

/// out += sum of weights[k] * columns[k]
void add_combination(ColumnList columns, const double* weights, Index length, double* out);

/// a' * b. Kept here so that Eigen's large product is compiled once.
Matrix cross_product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b);

/// out += a * b'
void add_outer_product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b,
                       Eigen::Ref<Matrix> out);

inline std::span<const double> as_span(const Vector& values) {
  return {values.data(), static_cast<std::size_t>(values.size())};
}

}  // namespace hdsim
