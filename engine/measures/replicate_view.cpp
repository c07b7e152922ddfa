#include "engine/measures/replicate_view.h"

#include <algorithm>
#include <cmath>

#include "engine/measures/roc.h"
#include "methods/core/distributions.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// A graph's columns and a regression's edges have no truth, so only one kind of term is scored.
Indices rows_chosen_among(const Result& result, const MethodTraits& traits) {
  Indices rows = first_indices(result.size());
  const auto judged =
      std::ranges::find_if(rows, [&](Index row) { return is_judged(result, row, traits); });
  if (judged == rows.end()) return {};
  const TermKind kind = result.terms()[*judged].kind;
  std::erase_if(rows, [&](Index row) {
    return result.terms()[row].kind != kind || !traits.can_discover(result.terms()[row]);
  });
  return rows;
}

}  // namespace

double at_most(double value, double limit) {
  return std::isnan(value) ? kMissing : static_cast<double>(value <= limit);
}

ReplicateView::ReplicateView(const Result& result, std::vector<const ErrorMoments*> moments,
                             const StudySettings& settings, const MethodTraits& traits)
    : result_(&result),
      settings_(&settings),
      traits_(&traits),
      moments_(std::move(moments)),
      candidates_(rows_chosen_among(result, traits)),
      passes_bh_(result.size(), kMissing) {
  for (const auto& [field, values] : result.fields())
    fields_[static_cast<std::size_t>(field)] = &values;
  if (!result.has(Field::p_value)) return;
  for (const Index row : candidates_) passes_bh_[row] = p_value(row);
  // With Bonferroni's factor taken out, the step-up rule is that of Meinshausen, Meier and
  // Buehlmann (2009).
  if (traits.p_values_adjusted) {
    const auto count = static_cast<double>(candidates_.size());
    for (double& p : passes_bh_) p /= p < 1 ? count : 1;
  }
  passes_bh_ = adjust_p_values(passes_bh_, Adjustment::benjamini_hochberg);
  for (double& value : passes_bh_) value = at_most(value, settings.report.fdr_level);
}

double ReplicateView::p_value(Index row) const {
  const double given = get(row, Field::p_value);
  const Term& term = result_->terms()[row];
  return std::isnan(given) && (traits_->can_discover(term) || term.kind == TermKind::hypothesis)
             ? 1
             : given;
}

double ReplicateView::discovered(Index row) const {
  const bool selects = fields_[static_cast<std::size_t>(Field::selected)] != nullptr;
  return selects ? std::fmax(get(row, Field::selected), 0) : passes_bh(row);
}

double ReplicateView::selection_frequency(Index row) const {
  for (const Field field : traits_->selects_by) {
    if (!std::isnan(get(row, field))) return get(row, field);
  }
  return is_candidate(result_->terms()[row]) ? 0 : kMissing;
}

Index ReplicateView::row_of_column(Index column) const {
  const std::vector<Term>& terms = result_->terms();
  return std::ranges::find_if(
             terms, [&](const Term& term) { return is_candidate(term) && term.first == column; }) -
         terms.begin();
}

}  // namespace hdsim
