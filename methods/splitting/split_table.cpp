#include "methods/splitting/split_table.h"

#include "methods/core/rare_columns.h"

namespace hdsim {

Result finish_split_table(WaldTable& table, const Dataset& data, const InferenceOptions& inference,
                          const Vector& frequencies) {
  Result result = table.finish_unadjusted();
  withhold_rare_tests(data, inference.hypotheses, ErrorSource::all_rows, result);
  adjust_columns(result, inference.adjustment);
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    if (term.kind == TermKind::column)
      result.set(row, Field::selection_frequency, frequencies[term.first]);
    if (term.kind == TermKind::intercept) result.set(row, Field::selection_frequency, 1);
  }
  return result;
}

}  // namespace hdsim
