#include "methods/splitting/split.h"

#include <algorithm>

#include "methods/core/random.h"
#include "methods/families/family.h"
#include "support/base/require.h"

namespace hdsim {

Split draw_split(Index rows, Index drawn, bool with_replacement, Seed seed) {
  Random random(seed.with("split"));
  Vector counts = Vector::Zero(rows);
  if (with_replacement) {
    for (Index k = 0; k < drawn; ++k) ++counts[random.below(rows)];
  } else {
    const Indices order = random.permutation(rows);
    for (Index k = 0; k < drawn; ++k) counts[order[k]] = 1;
  }
  Split split;
  for (Index i = 0; i < rows; ++i)
    (counts[i] > 0 ? split.estimation_rows : split.selection_rows).push_back(i);
  split.counts = counts(split.estimation_rows);
  return split;
}

void validate_split(const Dataset& data, Index drawn) {
  const Index n = data.x.rows();
  require(drawn >= 4 && n - drawn >= 4,
          "splitting {} rows leaves {} for estimation and {} for selection; each needs at least 4",
          n, drawn, n - drawn);
  if (!family_of(data.family).has_classes) return;
  const auto ones = static_cast<Index>(data.y.sum());
  require(std::min(ones, n - ones) >= 6,
          "splitting needs 6 rows of each class, but the classes have {} and {}", n - ones, ones);
}

}  // namespace hdsim
