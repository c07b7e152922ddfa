#include "engine/registry/result_checks.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "methods/core/rare_columns.h"
#include "methods/regression/near_copies.h"
#include "support/base/errors.h"
#include "support/base/ordering.h"
#include "support/system/stopwatch.h"

namespace hdsim {
namespace {

void require_placed_terms(const Dataset& data, const Result& result) {
  for (const Term& term : result.terms()) {
    const bool placed = term.first >= 0 && std::max(term.first, term.second) < data.column_count();
    if (!placed && (term.kind == TermKind::column || term.kind == TermKind::edge))
      throw FitError(
          fmt::format("the method's term '{}' does not say which column it is", term.name));
  }
}

// The rule's threshold rises with each small p-value, whether or not that is a discovery.
void warn_of_forced_in_family(const Dataset& data, Result& result) {
  bool forced = false;
  bool others = false;
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    if (term.kind == TermKind::column && !std::isnan(result.get(row, Field::p_adjusted)))
      (contains(data.forced, term.first) ? forced : others) = true;
  }
  if (!forced || !others) return;
  result.warn(
      "the forced columns are among the p-values of the Benjamini-Hochberg adjustment, and small "
      "ones loosen it for the rest, whose false discovery rate can then be above its level; "
      "name only the other columns in terms, or set adjustment to holm");
}

}  // namespace

void add_result_checks(bool adjusts_for_fdr, Method& method) {
  method.run = [adjusts_for_fdr, run = std::move(method.run)](const Dataset& data,
                                                              RunContext& context) {
    Result result = run(data, context);
    const Stopwatch watch;
    require_placed_terms(data, result);
    if (context.attachment != nullptr && !context.attachment->oddity.empty()) return result;
    flag_rare_columns(data, result);
    flag_near_copies(data, result);
    if (adjusts_for_fdr) warn_of_forced_in_family(data, result);
    context.overhead_seconds += watch.seconds();
    return result;
  };
}

}  // namespace hdsim
