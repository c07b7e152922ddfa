#include "methods/core/kernels.h"

#include <array>

namespace hdsim {
namespace {

// The lane sums of four packs of four lanes, in the order of lane_sum and with fewer shuffles.
template <typename Four>
Four four_sums(const Four* packs) {
  const auto halves = [](Four a, Four b) {
    return __builtin_shufflevector(a, b, 0, 1, 6, 7) + __builtin_shufflevector(a, b, 2, 3, 4, 5);
  };
  const Four even = halves(packs[0], packs[2]);
  const Four odd = halves(packs[1], packs[3]);
  return __builtin_shufflevector(even, odd, 0, 4, 2, 6) +
         __builtin_shufflevector(even, odd, 1, 5, 3, 7);
}

// Several columns share each load of the vector, and their sums hide one another's latency.
template <Index Count>
void dot_group(const double* const* columns, const double* vector, Index length, double scale,
               double* out) {
  std::array<Pack, Count> sums{};
  for (Index i = 0; i < length; i += kLanes) {
    const Pack values = load(vector + i);
    for (Index k = 0; k < Count; ++k) sums[k] += load(columns[k] + i) * values;
  }
  if constexpr (Count % 4 == 0 && kLanes == 4) {
    for (Index k = 0; k < Count; k += 4) store(out + k, scale * four_sums(&sums[k]));
  } else {
    for (Index k = 0; k < Count; ++k) out[k] = scale * lane_sum(sums[k]);
  }
}

template <Index Count>
void add_group(const double* const* columns, const double* weights, Index length, double* out) {
  std::array<const double*, Count> from{};
  std::array<double, Count> by{};
  for (Index k = 0; k < Count; ++k) {
    from[k] = columns[k];
    by[k] = weights[k];
  }
  for (Index i = 0; i < length; i += kLanes) {
    Pack sum = load(out + i);
    for (Index k = 0; k < Count; ++k) sum += load(from[k] + i) * by[k];
    store(out + i, sum);
  }
}

}  // namespace

Vector pad(const Vector& values) {
  Vector result = Vector::Zero(padded(values.size()));
  result.head(values.size()) = values;
  return result;
}

double dot(const double* a, const double* b, Index length) {
  Pack even{};
  Pack odd{};
  Index i = 0;
  for (; i + 2 * kLanes <= length; i += 2 * kLanes) {
    even += load(a + i) * load(b + i);
    odd += load(a + i + kLanes) * load(b + i + kLanes);
  }
  if (i < length) even += load(a + i) * load(b + i);
  return lane_sum(even + odd);
}

void dots(ColumnList columns, const double* vector, Index length, double scale, double* out) {
  const Index count = std::ssize(columns);
  Index k = 0;
  for (; k + 8 <= count; k += 8) dot_group<8>(&columns[k], vector, length, scale, out + k);
  for (; k + 4 <= count; k += 4) dot_group<4>(&columns[k], vector, length, scale, out + k);
  for (; k < count; ++k) dot_group<1>(&columns[k], vector, length, scale, out + k);
}

void add_combination(ColumnList columns, const double* weights, Index length, double* out) {
  // Backwards, so that it starts with the columns that dots() has just left in the cache.
  Index k = std::ssize(columns);
  for (; k >= 8; k -= 8) add_group<8>(&columns[k - 8], weights + k - 8, length, out);
  for (; k >= 4; k -= 4) add_group<4>(&columns[k - 4], weights + k - 4, length, out);
  for (; k >= 1; --k) add_group<1>(&columns[k - 1], weights + k - 1, length, out);
}

Matrix cross_product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b) {
  return a.transpose() * b;
}

void add_outer_product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b,
                       Eigen::Ref<Matrix> out) {
  out.noalias() += a * b.transpose();
}

}  // namespace hdsim
