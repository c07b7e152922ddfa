#include "methods/data/resampling.h"

#include <algorithm>

#include "methods/core/random.h"
#include "methods/families/family.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {

Units::Units(Indices rows)
    : rows_(std::move(rows)),
      unit_of_(first_indices(std::ssize(rows_))),
      count_(std::ssize(rows_)) {}

Units::Units(const Dataset& data) : Units(first_indices(data.rows())) {}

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
  Split split{.counts = Vector(std::ssize(units.rows()))};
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
  require(drawn >= 4 && n - drawn >= 4,
          "splitting {} rows leaves {} for estimation and {} for selection; each needs at least 4",
          n, drawn, n - drawn);
  if (!family_of(data.family).has_classes) return;
  const auto ones = static_cast<Index>(data.y.sum());
  require(std::min(ones, n - ones) >= 6,
          "splitting needs 6 rows of each class, but the classes have {} and {}", n - ones, ones);
}

std::vector<Fold> make_folds(const Units& units, const Response& response, Index count, Seed seed) {
  require(count >= 3, "folds is {}; it must be at least 3", count);
  const Index n = units.count();
  const Indices& rows = units.rows();
  Indices order = Random(seed.with("folds")).permutation(n);
  Index available = n;
  if (response.family().has_classes) {
    std::vector<bool> has_success(n);
    for (Index i = 0; i < std::ssize(rows); ++i) {
      if (response.y()[rows[i]] != 0) has_success[units.unit_at(i)] = true;
    }
    const Index zeros = std::stable_partition(order.begin(), order.end(),
                                              [&](Index unit) { return !has_success[unit]; }) -
                        order.begin();
    available = std::min(zeros, n - zeros);
    require(available >= 3,
            "cross-validation needs 3 rows of each class, but the classes have {} and {}; "
            "set lambda to a number",
            zeros, n - zeros);
  }
  require(available >= 3, "cross-validation needs 3 rows, but there are {}", n);
  count = std::min(count, available);

  Indices fold_of(n);
  for (Index i = 0; i < n; ++i) fold_of[order[i]] = i % count;
  std::vector<Fold> folds(count);
  for (Index k = 0; k < count; ++k) {
    for (Index i = 0; i < std::ssize(rows); ++i)
      (fold_of[units.unit_at(i)] == k ? folds[k].held_out : folds[k].training).push_back(rows[i]);
  }
  return folds;
}

}  // namespace hdsim
