#include "methods/regression/near_copies.h"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/core/discoveries.h"
#include "methods/core/distributions.h"
#include "methods/data/correlated_columns.h"
#include "methods/families/family.h"
#include "methods/kernels/kernels.h"
#include "methods/kernels/simd.h"
#include "methods/solvers/cox_fit.h"
#include "methods/solvers/glm.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"

namespace hdsim {
namespace {

constexpr double kNearCorrelation = 0.8;
constexpr double kTellingLevel = 0.01;
// These two keep each discovery's regressions few and small.
constexpr Index kMostRivals = 8;
constexpr Index kMostControls = 30;

/// Likelihood-ratio tests among a few columns, each beside the same controls.
class NestedModels {
 public:
  NestedModels(const Dataset& data, const Indices& controls, const Indices& compared)
      : columns_(joined(controls, compared)),
        controls_(std::ssize(controls)),
        design_(chosen_columns(data.predictors(), columns_)),
        regression_(design_, data) {}
  NestedModels(const NestedModels&) = delete;
  NestedModels& operator=(const NestedModels&) = delete;
  NestedModels(NestedModels&&) = delete;
  NestedModels& operator=(NestedModels&&) = delete;
  ~NestedModels() = default;

  /// Zero if the model separates the classes.
  [[nodiscard]] double deviance_with(const Indices& added) const {
    Indices places = first_indices(controls_);
    for (const Index j : added) places.push_back(position_of(columns_, j));
    const GlmFit fit = fit_glm(regression_, regression_.model_matrix(places));
    return fit.failed && fit.flags[0].has(Flag::separation) ? 0 : deviance(regression_, fit);
  }

  [[nodiscard]] bool falls_clearly(double before, double after) const {
    const ResponseFamily& family = regression_.response.family();
    const auto df = static_cast<double>(std::max<Index>(design_.rows() - controls_ - 3, 1));
    const double dispersion = family.linear   ? std::max(after / df, rounding_error())
                              : family.counts ? std::max(after / df, 1.0)
                                              : 1;
    const double statistic = std::sqrt(std::max(before - after, 0.0) / dispersion);
    return two_sided_p_value(statistic, family.linear ? df : kInfinity) < kTellingLevel;
  }

 private:
  // The deviance of an exact fit is no measure of noise.
  [[nodiscard]] double rounding_error() const {
    return 1e-14 * regression_.response.total_squares();
  }

  Indices columns_;
  Index controls_;
  Design design_;
  Regression regression_;
};

// The discoveries that are most correlated with the response, as many as a regression can bear.
Indices leading_discoveries(const Dataset& data, const Indices& discoveries) {
  auto telling = static_cast<double>(data.rows());
  if (family_of(data.family).has_classes) telling = std::min(data.y.sum(), telling - data.y.sum());
  Vector response = data.y;
  if (data.family == Family::cox) {
    telling = data.events.sum();
    response = fit_cox(Response(data), Matrix(padded(data.rows()), 0)).residual.head(data.rows());
  }
  const Vector sizes =
      cross_product(standardised(*chosen_columns(data.predictors(), discoveries)), response)
          .cwiseAbs();
  Indices leading =
      largest(as_span(sizes), std::min(kMostControls, static_cast<Index>(telling / 5)));
  for (Index& j : leading) j = discoveries[j];
  return leading;
}

// The rivals that can take the column's place. A selection may hold columns that explain nothing,
// and any rival could replace those, so unless the column passed a test it must first matter.
Indices stand_ins(const Dataset& data, Index column, const Indices& rivals, Indices others,
                  bool passed) {
  const Vector own = standardised_column(*data.predictors(), column);
  std::erase_if(others, [&](Index j) {
    const Vector other = standardised_column(*data.predictors(), j);
    return contains(rivals, j) ||
           std::abs(own.dot(other)) >= kNearCorrelation * static_cast<double>(own.size());
  });
  const NestedModels models(data, joined(data.forced, others), joined({column}, rivals));
  const double alone = models.deviance_with({column});
  if (!passed) {
    const double without = models.deviance_with({});
    // Controls that separate the classes would hide the column's effect.
    if (without == 0 && !others.empty()) return stand_ins(data, column, rivals, {}, false);
    if (!models.falls_clearly(without, alone)) return {};
  }
  Indices found;
  for (const Index rival : rivals) {
    const double replaced = models.deviance_with({rival});
    // The pair fits at least as well as the column alone, so the first test often saves a fit.
    if (!models.falls_clearly(replaced, alone) &&
        !models.falls_clearly(replaced, models.deviance_with({rival, column})))
      found.push_back(rival);
  }
  std::ranges::sort(found);
  return found;
}

std::string near_copy_sentence(const Dataset& data, const Indices& columns,
                               const std::vector<Indices>& copies) {
  constexpr std::size_t kMostNamed = 5;
  std::vector<std::string> parts;
  std::set<Indices> groups;
  for (std::size_t d = 0; d < columns.size(); ++d) {
    Indices group = joined(copies[d], {columns[d]});
    std::ranges::sort(group);
    if (copies[d].empty() || !groups.insert(group).second || parts.size() == kMostNamed) continue;
    std::vector<std::string> names;
    for (const Index j : copies[d]) names.push_back(data.names[j]);
    parts.push_back(fmt::format("{} from {}", data.names[columns[d]], fmt::join(names, " or ")));
  }
  const std::size_t more = groups.size() - parts.size();
  return fmt::format("The data cannot tell {}{}.", fmt::join(parts, ", nor "),
                     more > 0 ? fmt::format(", and likewise for {} more", more) : "");
}

}  // namespace

void flag_near_copies(const Dataset& data, Result& result) {
  if (data.y.size() == 0) return;
  Indices rows;
  Indices columns;
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    if (term.kind != TermKind::column || term.flags.has(Flag::forced) ||
        contains(data.forced, term.first) || !(passes(result, row) || is_selected(result, row)))
      continue;
    rows.push_back(row);
    columns.push_back(term.first);
  }
  if (rows.empty()) return;
  std::vector<Indices> copies =
      correlated_columns(*data.predictors(), columns, kNearCorrelation, kMostRivals);
  const auto none = [&] { return std::ranges::all_of(copies, &Indices::empty); };
  for (Indices& rivals : copies)
    std::erase_if(rivals, [&](Index j) { return contains(data.forced, j); });
  if (none()) return;
  const Indices leading = leading_discoveries(data, columns);
  parallel_for(std::ssize(rows), [&](Index d, int) {
    if (!copies[d].empty())
      copies[d] = stand_ins(data, columns[d], copies[d], leading, passes(result, rows[d]));
  });
  if (none()) return;
  for (std::size_t d = 0; d < rows.size(); ++d) {
    if (!copies[d].empty()) result.flag(rows[d], Flag::near_copy);
  }
  result.note(Note{Note::Kind::finding, near_copy_sentence(data, columns, copies)});
}

}  // namespace hdsim
