#include <algorithm>
#include <cmath>

#include "methods/data/resampling.h"
#include "methods/discovery/thresholds.h"
#include "methods/families/family.h"
#include "methods/solvers/cross_validation.h"
#include "methods/solvers/glm.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

Indices mirrored_selection(const Dataset& data, Subdesign& half, const MirrorOptions& options,
                           Seed seed) {
  const Design& design = half.design();
  const Split split = draw_split(Units(data), design.rows() / 2, false, seed);
  half.move_to(split.selection_rows);
  const SparseFit lasso = tune_and_fit(half, PenalisedProblem::of(data), options.lambda, seed).fit;
  Indices columns = largest_coefficients(lasso, std::ssize(lasso.columns));
  std::erase_if(columns, [&](Index j) { return contains(data.forced, j); });
  // Least squares on the other half must keep a degree of freedom.
  const Index room = std::ssize(split.estimation_rows) - std::ssize(data.forced) - 2;
  columns.resize(std::clamp<Index>(room, 0, std::ssize(columns)));
  if (columns.empty()) return {};
  const Vector refitted =
      estimate_jointly({design, Response(data), split.estimation_rows}, columns, data.forced)
          .slopes.estimate;
  Vector mirrors(std::ssize(columns));
  for (Index k = 0; k < mirrors.size(); ++k) {
    const Index j = columns[k];
    const double first = lasso.values[position_of(lasso.columns, j)] / half.scaling(j).scale;
    const double size = (std::abs(first) + std::abs(refitted[k])) * design.scaling(j).scale;
    mirrors[k] = std::isnan(size) ? 0 : std::copysign(size, first * refitted[k]);
  }
  const double threshold = fdr_threshold(mirrors, options.fdr);
  Indices selected;
  for (Index k = 0; k < mirrors.size(); ++k) {
    if (mirrors[k] >= threshold) selected.push_back(columns[k]);
  }
  return selected;
}

}  // namespace

Result mirror_selection(const Dataset& data, const MirrorOptions& options, Seed seed) {
  validate(data);
  require(family_of(data.family).linear, "mirror needs a Gaussian response");
  require(options.resamples >= 1, "resamples is {}; it must be at least 1", options.resamples);
  validate_split(data, data.rows() / 2);
  const Design design(data);
  std::vector<Subdesign> subdesigns = worker_subdesigns(design);
  std::vector<Indices> selections(options.resamples);
  parallel_for("splits", options.resamples, [&](Index b, int worker) {
    selections[b] =
        mirrored_selection(data, subdesigns[worker], options, seed.with("resample").with(b));
  });
  Vector rates = Vector::Zero(design.columns());
  for (const Indices& selection : selections) {
    for (const Index j : selection)
      rates[j] += 1 / static_cast<double>(std::ssize(selection) * options.resamples);
  }
  const double least = least_kept_rate(rates, options.fdr.level);
  Result result = selection_table(data, design, Field::importance, rates, least);
  note_empty_selection(options.fdr, least, result);
  return result;
}

}  // namespace hdsim
