#include "support/base/ordering.h"

#include <cmath>
#include <numeric>
#include <unordered_set>

namespace hdsim {

Indices first_indices(Index count) {
  Indices indices(count);
  std::iota(indices.begin(), indices.end(), Index{0});
  return indices;
}

Indices descending_order(std::span<const double> values) {
  Indices order = first_indices(std::ssize(values));
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) {
    return values[a] > values[b] || (std::isnan(values[b]) && !std::isnan(values[a]));
  });
  return order;
}

Indices largest(std::span<const double> values, Index count, double floor) {
  Indices order = descending_order(values);
  std::erase_if(order, [&](Index i) { return !(values[i] > floor); });
  if (std::ssize(order) > count) order.resize(count);
  return order;
}

Indices joined(Indices first, const Indices& second) {
  std::unordered_set<Index> seen(first.begin(), first.end());
  for (const Index index : second) {
    if (seen.insert(index).second) first.push_back(index);
  }
  return first;
}

double quantile(std::vector<double> values, double probability) {
  if (values.empty()) return kMissing;
  std::sort(values.begin(), values.end());
  const double position = probability * static_cast<double>(values.size() - 1);
  const auto below = static_cast<std::size_t>(position);
  const std::size_t above = std::min(below + 1, values.size() - 1);
  return std::lerp(values[below], values[above], position - static_cast<double>(below));
}

}  // namespace hdsim
