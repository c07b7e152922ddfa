#include "reports/fit/result_table.h"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "engine/measures/roc.h"
#include "methods/core/discoveries.h"
#include "reports/fit/hazard_ratios.h"
#include "reports/study/uncertainty.h"
#include "reports/study/wording.h"
#include "scenarios/files/csv.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

struct ResultColumns {
  std::vector<Field> before_flag;
  bool flag;
  std::vector<Field> after_flag;
};

// A method's fixed columns come first, so that scripts can rely on their places.
ResultColumns columns_of(const Result& result, const MethodTraits& method) {
  const bool flagged = std::any_of(result.terms().begin(), result.terms().end(),
                                   [](const Term& term) { return term.flags.any(); });
  ResultColumns columns{method.columns, method.flag_column || flagged, {}};
  for (const auto& entry : result.fields()) {
    // Which terms are selected shows in the method's own columns.
    const bool implied = entry.first == Field::selected && !method.columns.empty();
    if (!contains(method.columns, entry.first) && !implied)
      (method.columns.empty() ? columns.before_flag : columns.after_flag).push_back(entry.first);
  }
  return columns;
}

template <typename Format>
std::vector<std::string> row_cells(const Result& result, Index row, const ResultColumns& columns,
                                   const Format& format) {
  const bool header = row < 0;
  std::vector<std::string> cells{header ? "term" : result.terms()[row].name};
  const auto add = [&](const std::vector<Field>& fields) {
    for (const Field field : fields)
      cells.push_back(header ? std::string(field_name(field)) : format(result.get(row, field)));
  };
  add(columns.before_flag);
  if (columns.flag) cells.push_back(header ? "flag" : flag_names(result.terms()[row].flags));
  add(columns.after_flag);
  for (const Extra& extra : result.extras()) {
    if (extra.of == Extra::Of::test_row) continue;
    const double value = header ? kMissing : result.extra(row, extra.name);
    cells.push_back(header ? extra.name
                    : extra.levels.empty() || std::isnan(value)
                        ? format(value)
                        : extra.levels[static_cast<std::size_t>(value)]);
  }
  return cells;
}

// A column that has no p-value because it repeats another, or separates the classes, may be the
// very cause. So a few such columns follow the discoveries, where a short table still shows them.
void raise_untested(const Result& result, Indices& order) {
  constexpr Index kMostRaised = 5;
  if (!result.has(Field::p_value)) return;
  const auto rest = std::ranges::find_if(order, [&](Index row) {
    return result.terms()[row].kind != TermKind::hypothesis && !passes(result, row);
  });
  auto next = rest;
  for (auto place = rest; place != order.end() && next - rest < kMostRaised; ++place) {
    const Term& term = result.terms()[*place];
    const bool telling = term.flags.has(Flag::duplicate) || term.flags.has(Flag::collinear) ||
                         term.flags.has(Flag::separation);
    if (term.kind == TermKind::column && telling && std::isnan(result.get(*place, Field::p_value)))
      std::rotate(next++, place, place + 1);
  }
}

}  // namespace

Indices leading_rows(const Result& result, const MethodTraits& method) {
  std::vector<double> scores(result.size());
  std::vector<double> ties(result.size());
  for (Index row = 0; row < result.size(); ++row) {
    scores[row] = result.terms()[row].kind == TermKind::diagonal
                      ? kMissing
                      : ranking_score(result, row, method);
    ties[row] = std::abs(result.has(Field::se)
                             ? result.get(row, Field::estimate) / result.get(row, Field::se)
                             : result.get(row, Field::statistic));
  }
  const Indices by_tie = descending_order(ties);
  for (Index k = 0; k < result.size(); ++k) ties[k] = scores[by_tie[k]];
  Indices order = descending_order(ties);
  for (Index& row : order) row = by_tie[row];
  std::stable_partition(order.begin(), order.end(), [&](Index row) {
    const TermKind kind = result.terms()[row].kind;
    return kind == TermKind::hypothesis ||
           (kind == TermKind::intercept && !result.has(Field::p_value));
  });
  // The columns of a set stand together, ahead of those in none.
  if (result.has(Field::set)) {
    std::ranges::stable_sort(order, {}, [&](Index row) {
      const double set = result.get(row, Field::set);
      return set > 0                                                              ? set
             : result.terms()[row].kind != TermKind::column                       ? 0
             : is_selected(result, row) && !method.is_forced(result.terms()[row]) ? 1e9
                                                                                  : kInfinity;
    });
  }
  raise_untested(result, order);
  return order;
}

// An edge's name is "first:second", and either may itself hold a colon; those with the same first
// column share its name as a prefix.
std::vector<std::string> node_names(const Result& result) {
  Index count = 0;
  for (const Term& term : result.terms()) count = std::max(count, term.second + 1);
  std::vector<std::string> names(count);
  std::vector<const Term*> edges;
  for (const Term& term : result.terms()) {
    if (term.kind == TermKind::edge) edges.push_back(&term);
  }
  std::map<Index, std::string_view> prefixes;
  for (const Term* edge : edges) {
    std::string_view& prefix = prefixes.try_emplace(edge->first, edge->name).first->second;
    prefix = prefix.substr(
        0, std::mismatch(prefix.begin(), prefix.end(), edge->name.begin(), edge->name.end()).first -
               prefix.begin());
  }
  for (const Term* edge : edges) {
    if (names[edge->first].empty())
      names[edge->first] = prefixes[edge->first].substr(0, prefixes[edge->first].rfind(':'));
    if (names[edge->second].empty())
      names[edge->second] =
          edge->name.substr(std::min(names[edge->first].size() + 1, edge->name.size()));
  }
  return names;
}

Table result_table(const Result& result, const MethodTraits& method, Index most_rows) {
  ResultColumns columns = columns_of(result, method);
  if (result.has(Field::importance) && !contains(columns.before_flag, Field::selected))
    columns.after_flag.push_back(Field::selected);
  Table table{.header = row_cells(result, -1, columns, short_number)};
  Indices rows = leading_rows(result, method);
  if (std::ssize(rows) > most_rows) {
    table.caption = fmt::format("The leading {} of {} terms.", most_rows, rows.size());
    rows.resize(most_rows);
  }
  for (const Index row : rows) {
    auto& cells = table.rows.emplace_back();
    for (const std::string& text : row_cells(result, row, columns, short_number))
      cells.push_back({text});
  }
  return table;
}

Table worded_table(const Result& result, const MethodTraits& method, Index most_rows) {
  Table table = result_table(result, method, most_rows);
  if (table.caption.empty()) table.caption = "The terms, with the leading ones first.";
  table.name = "terms";
  const Indices rows = leading_rows(result, method);
  for (std::size_t r = 0; r < table.rows.size(); ++r) {
    const int decimals = decimals_for(result.get(rows[r], Field::se) / 10);
    for (const Field field : {Field::estimate, Field::se, Field::lower, Field::upper}) {
      if (result.get(rows[r], Field::se) > 0 && decimals < 7 &&
          contains(table.header, field_name(field)))
        table.rows[r][position_of(table.header, field_name(field))].text =
            with_decimals(result.get(rows[r], field), decimals);
    }
    for (const Field field :
         {Field::p_value, Field::p_adjusted, Field::selection_frequency, Field::inclusion}) {
      const double p = result.get(rows[r], field);
      if (p >= 0 && contains(table.header, field_name(field)))
        table.rows[r][position_of(table.header, field_name(field))].text =
            p > 0 && p < 1e-3 ? fmt::format("{:.1e}", p) : with_decimals(p, p < 0.1 ? 3 : 2);
    }
  }
  const Index flags = position_of(table.header, "flag");
  if (flags < std::ssize(table.header) &&
      std::ranges::all_of(table.rows, [&](const auto& row) { return row[flags].text.empty(); })) {
    table.header.erase(table.header.begin() + flags);
    for (auto& row : table.rows) row.erase(row.begin() + flags);
  }
  for (std::string& heading : table.header) heading = heading_words(result, heading);
  return table;
}

std::string result_csv(const Result& result, const MethodTraits& method) {
  const ResultColumns columns = columns_of(result, method);
  std::string out;
  for (Index row = -1; row < result.size(); ++row) {
    const std::vector<std::string> cells = row_cells(result, row, columns, csv_number);
    out += csv_text(cells[0]);
    // Numbers and flags' names need no quoting.
    for (std::size_t k = 1; k < cells.size(); ++k) out += ',' + cells[k];
    out += '\n';
  }
  return out;
}

std::string edge_list_csv(const Result& result, const MethodTraits& method) {
  const std::vector<std::string> names = node_names(result);
  std::string out;
  for (const Index row : leading_rows(result, method)) {
    const Term& term = result.terms()[row];
    if (term.kind != TermKind::edge) continue;
    if (out.empty()) out = "source,target,weight\n";
    if (!is_found(result, row)) continue;
    const double weight = result.get(row, result.has(Field::importance) ? Field::importance
                                          : result.has(Field::estimate) ? Field::estimate
                                                                        : Field::statistic);
    out += csv_line({names[term.first], names[term.second], csv_number(std::abs(weight))});
  }
  return out;
}

std::string flag_advice(Flag flag) {
  constexpr std::array<std::string_view, kFlagCount> kAdvice = {
      "the column is constant, in the data or in some resamples, and has no estimate there; leave "
      "it out",
      "the column is a combination of others, in the data or in some resamples, and has no "
      "estimate there; leave one of them out",
      "the maximum-likelihood estimate does not exist, in the data or in some resamples; a "
      "penalised fit such as lasso has one, and in a "
      "splitting method a smaller max_selected helps",
      "the estimate averages only the resamples in which it exists, and is NA "
      "if under a tenth remain; a smaller max_selected keeps more",
      "the corrected variance was negative or too near zero to trust, so the uncorrected one is "
      "used; raise resamples",
      "the fit leaves no residual variance, so there is no interval or p-value; check that the "
      "response is not among the columns, or select fewer",
      "resampling stopped once every level's decision was settled, so the p-value is a lower "
      "bound; stop_early = false gives the exact one",
      "the fit did not converge, and an edge's statistic stops at the last penalty that "
      "did; scale the columns, or leave out nearly identical ones",
      "the column repeats or combines others, so their effects cannot be told apart and its "
      "standard error means little; keep one of them",
      "the column differs from its usual value in very few rows, which is too few for a "
      "large-sample test; pool rare columns, or use an exact test such as Fisher's",
      "the counts vary more than a Poisson model allows, so the p-values are too small; use ssglm",
      "one dominant signal ends the path before this column could enter, so its statistic of zero "
      "says nothing; use debiased-lasso or ssglm",
      "the column is in every model, so it has no importance; test it with a hypothesis",
      "the ridge penalty moves this estimate by over half its standard error; lower ridge",
      "another column is so like this discovery that it explains the response about as well, so "
      "the effect may belong to either; report them together, or test them with one hypothesis"};
  return std::string(kAdvice.at(static_cast<std::size_t>(flag)));
}

}  // namespace hdsim
