#include "methods/data/resampling.h"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "methods/core/random.h"
#include "methods/families/family.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// How many rows of each unit have a y other than 0, or if not `nonzero`, of 0.
Indices rows_in_units(const Units& units, const Response& response, bool nonzero) {
  Indices counts(units.count());
  for (Index i = 0; i < std::ssize(units.rows()); ++i)
    counts[units.unit_at(i)] += (response.y()[units.rows()[i]] != 0) == nonzero ? 1 : 0;
  return counts;
}

Index occupied(const Indices& counts) { return std::ssize(counts) - std::ranges::count(counts, 0); }

// The scarce rows are shared out first: the events, or the class that fewer clusters have.
Indices deal_clusters(const Units& units, const Response& response, Indices order, Index folds) {
  using Load = std::pair<Index, Index>;
  std::vector<Load> sizes(units.count());
  for (Index i = 0; i < std::ssize(units.rows()); ++i) ++sizes[units.unit_at(i)].second;
  if (response.family().has_classes || response.family().survival) {
    Indices scarce = rows_in_units(units, response, true);
    const Indices zeros = rows_in_units(units, response, false);
    if (response.family().has_classes && occupied(zeros) < occupied(scarce)) scarce = zeros;
    for (Index unit = 0; unit < units.count(); ++unit) sizes[unit].first = scarce[unit];
  }
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return sizes[a] > sizes[b]; });
  std::vector<Load> loads(folds);
  Indices fold_of(units.count());
  for (const Index unit : order) {
    const auto least =
        std::min_element(loads.begin(), loads.end(), [&](const Load& a, const Load& b) {
          return sizes[unit].first > 0 ? a < b : a.second < b.second;
        });
    least->first += sizes[unit].first;
    least->second += sizes[unit].second;
    fold_of[unit] = least - loads.begin();
  }
  return fold_of;
}

void require_folds(const Units& units, const Response& response) {
  const Index most = most_folds(units, response);
  if (most >= 3) return;
  const ResponseFamily& family = response.family();
  if (units.clustered()) {
    refuse("cross-validation needs 3 clusters{}, but there are {}; set lambda to a number",
           family.survival      ? " with an event"
           : family.has_classes ? " with each class"
                                : "",
           most);
  }
  require(!family.survival,
          "cross-validation needs 3 events, but there are {}; set lambda to a number", most);
  require(family.has_classes, "cross-validation needs 3 rows, but there are {}", most);
  const Index ones = occupied(rows_in_units(units, response, true));
  refuse(
      "cross-validation needs 3 rows of each class, but the classes have {} and {}; "
      "set lambda to a number",
      units.count() - ones, ones);
}

}  // namespace

Units::Units(Indices rows)
    : rows_(std::move(rows)),
      unit_of_(first_indices(std::ssize(rows_))),
      count_(std::ssize(rows_)) {}

Units::Units(const Dataset& data) : Units(of_clusters(first_indices(data.rows()), data.clusters)) {}

// Clusters are numbered as they first appear, so their labels change nothing.
Units Units::of_clusters(Indices rows, const Indices& labels) {
  if (labels.empty()) return Units(std::move(rows));
  std::unordered_map<Index, Index> numbers;
  Indices unit_of;
  for (const Index row : rows)
    unit_of.push_back(numbers.try_emplace(labels[row], std::ssize(numbers)).first->second);
  Units units(std::move(rows), std::move(unit_of));
  units.clustered_ = units.count() < std::ssize(units.rows());
  return units;
}

Units::Units(Indices rows, Indices unit_of)
    : rows_(std::move(rows)),
      unit_of_(std::move(unit_of)),
      count_(std::ranges::max(unit_of_) + 1) {}

Split draw_split(const Units& units, Index drawn, bool with_replacement, Seed seed) {
  Random random(seed.with("split"));
  Vector counts = Vector::Zero(units.count());
  if (with_replacement) {
    for (Index k = 0; k < drawn; ++k) ++counts[random.below(units.count())];
  } else {
    const Indices order = random.permutation(units.count());
    for (Index k = 0; k < drawn; ++k) counts[order[k]] = 1;
  }
  Split split{.counts = Vector(std::ssize(units.rows())), .unit_counts = counts};
  for (Index i = 0; i < std::ssize(units.rows()); ++i) {
    const double count = counts[units.unit_at(i)];
    split.counts[std::ssize(split.estimation_rows)] = count;
    (count > 0 ? split.estimation_rows : split.selection_rows).push_back(units.rows()[i]);
  }
  split.counts.conservativeResize(std::ssize(split.estimation_rows));
  return split;
}

void validate_split(const Dataset& data, Index drawn) {
  const Index n = data.rows();
  const Index units = Units(data).count();
  require(drawn >= 4 && units - drawn >= 4,
          "splitting {} {} leaves {} for estimation and {} for selection; each needs at least 4",
          units, data.clusters.empty() ? "rows" : "clusters", drawn, units - drawn);
  require(data.family != Family::cox || data.events.sum() >= 6,
          "splitting needs 6 events, but there are {}", data.events.sum());
  if (!family_of(data.family).has_classes) return;
  const auto ones = static_cast<Index>(data.y.sum());
  require(std::min(ones, n - ones) >= 6,
          "splitting needs 6 rows of each class, but the classes have {} and {}", n - ones, ones);
}

Index most_folds(const Units& units, const Response& response) {
  const ResponseFamily& family = response.family();
  if (!family.has_classes && !family.survival) return units.count();
  const Index ones = occupied(rows_in_units(units, response, true));
  return family.survival ? ones : std::min(ones, occupied(rows_in_units(units, response, false)));
}

std::vector<Fold> make_folds(const Units& units, const Response& response, Index count, Seed seed) {
  require(count >= 3, "folds is {}; it must be at least 3", count);
  const Index n = units.count();
  const Indices& rows = units.rows();
  Indices order = Random(seed.with("folds")).permutation(n);
  require_folds(units, response);
  count = std::min(count, most_folds(units, response));
  Indices fold_of(n);
  if (units.clustered()) {
    fold_of = deal_clusters(units, response, order, count);
  } else {
    if (response.family().has_classes || response.family().survival) {
      const Indices ones = rows_in_units(units, response, true);
      std::stable_partition(order.begin(), order.end(),
                            [&](Index unit) { return ones[unit] == 0; });
    }
    for (Index i = 0; i < n; ++i) fold_of[order[i]] = i % count;
  }
  std::vector<Fold> folds(count);
  for (Index k = 0; k < count; ++k) {
    for (Index i = 0; i < std::ssize(rows); ++i)
      (fold_of[units.unit_at(i)] == k ? folds[k].held_out : folds[k].training).push_back(rows[i]);
  }
  return folds;
}

}  // namespace hdsim
