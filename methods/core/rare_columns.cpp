#include "methods/core/rare_columns.h"

#include <algorithm>

#include "methods/families/family.h"
#include "support/base/execution.h"

namespace hdsim {
namespace {

constexpr double kLeastRows = 5;
// What five rows hold of each class when the classes are even.
constexpr double kLeastEvents = 2.5;
// A sandwich's statistic on m rows is about Student's t with m - 1 degrees of freedom. Below the
// first of these a test at 0.05 has twice its size, and below the second one at 0.001 has thrice.
constexpr Index kLeastOwnRows = 10;
constexpr Index kAmpleOwnRows = 30;

// The rows that differ from the value of at least three quarters of all rows, or 0 if there is no
// such value. The candidate comes from the majority vote of Boyer and Moore (1991).
Index unusual_rows(const Eigen::Ref<const Vector>& values) {
  double usual = 0;
  Index lead = 0;
  for (const double value : values) {
    usual = lead == 0 ? value : usual;
    lead += value == usual ? 1 : -1;
  }
  const Index others = (values.array() != usual).count();
  return 4 * others <= values.size() ? others : 0;
}

Indices columns_in(const Term& term, const std::vector<Hypothesis>& hypotheses) {
  if (term.kind == TermKind::hypothesis) return hypotheses[term.first].columns;
  if (term.kind == TermKind::pair) return {term.first, term.second};
  return term.kind == TermKind::column ? Indices{term.first} : Indices();
}

}  // namespace

bool rests_on_few_rows(const Dataset& data, Index column) {
  const auto rows = static_cast<double>(unusual_rows(data.column(column)));
  if (rows == 0) return false;
  if (rows < kLeastRows) return true;
  if (family_of(data.family).linear) return false;
  const double mean = data.family == Family::cox ? data.events.mean() : data.y.mean();
  return rows * (family_of(data.family).has_classes ? std::min(mean, 1 - mean) : mean) <
         kLeastEvents;
}

void flag_rare_columns(const Dataset& data, Result& result) {
  std::vector<bool> rare(data.column_count());
  for (Index j = 0; j < data.column_count(); ++j) {
    check_cancelled();
    rare[j] = rests_on_few_rows(data, j);
  }
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    const bool edge = term.kind == TermKind::edge;
    if ((term.kind == TermKind::column || edge) &&
        (rare[term.first] || (edge && rare[term.second])))
      result.flag(row, Flag::few_rows);
  }
}

void withhold_rare_tests(const Dataset& data, const std::vector<Hypothesis>& hypotheses,
                         ErrorSource source, Result& result) {
  for (Index row = 0; row < result.size(); ++row) {
    for (const Index j : columns_in(result.terms()[row], hypotheses)) {
      check_cancelled();
      const Index own = source == ErrorSource::own_rows ? unusual_rows(data.column(j)) : 0;
      if (own > 0 && own < kAmpleOwnRows) result.flag(row, Flag::few_rows);
      if ((own == 0 || own >= kLeastOwnRows) && !rests_on_few_rows(data, j)) continue;
      result.flag(row, Flag::few_rows);
      for (const Field field : {Field::se, Field::lower, Field::upper, Field::statistic,
                                Field::p_value, Field::p_adjusted, Field::covariance}) {
        if (result.has(field)) result.set(row, field, kMissing);
      }
    }
  }
}

}  // namespace hdsim
