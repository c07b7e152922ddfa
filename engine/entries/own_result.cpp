#include "engine/entries/own_result.h"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/core/distributions.h"
#include "methods/core/wald.h"
#include "methods/graph/glasso_path.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

using ColumnNumbers = std::unordered_map<std::string_view, Index>;

Term reply_term(std::string_view name, const ColumnNumbers& columns,
                const std::vector<std::string>& names) {
  if (columns.contains(name)) return {.name = std::string(name), .first = columns.at(name)};
  if (name == "intercept" || name == "(Intercept)") return intercept_term();
  const std::size_t colon = name.find(':');
  require(colon != std::string_view::npos && columns.contains(name.substr(0, colon)) &&
              columns.contains(name.substr(colon + 1)),
          "the term '{}' is not a column, the intercept or an edge", shortened(name, 60));
  const auto [a, b] =
      std::minmax(columns.at(name.substr(0, colon)), columns.at(name.substr(colon + 1)));
  return pair_term(names, a, b);
}

// A term that the reply leaves out still counts in the measures: not selected, and ranked last.
void add_omitted_terms(const std::set<std::string>& seen, const std::vector<std::string>& names,
                       bool graph, Result& result) {
  const auto has_kind = [&](TermKind kind) {
    return std::any_of(result.terms().begin(), result.terms().end(),
                       [&](const Term& term) { return term.kind == kind; });
  };
  const auto add = [&](const Term& term) {
    if (seen.contains(term.name)) return;
    const Index row = result.add(term);
    for (const Field field : {Field::selected, Field::selection_frequency}) {
      if (result.has(field)) result.set(row, field, 0);
    }
  };
  const bool has_edge = has_kind(TermKind::edge);
  const bool has_column = has_kind(TermKind::column);
  const bool edges = (graph ? has_edge || !has_column : has_edge && !has_column) &&
                     std::ssize(names) <= kMostNodes;
  for (Index b = 0; b < std::ssize(names); ++b) {
    if (!edges) add({.name = names[b], .first = b});
    for (Index a = 0; a < b && edges; ++a) add(pair_term(names, a, b));
  }
}

// Reporting only the best few does not make the tests fewer, so every term of a kind counts.
void adjust_over_all(TermKind kind, Result& result) {
  Indices rows;
  std::vector<double> p_values;
  for (Index row = 0; row < result.size(); ++row) {
    if (result.terms()[row].kind != kind) continue;
    const double p_value = result.get(row, Field::p_value);
    rows.push_back(row);
    p_values.push_back(std::isnan(p_value) ? 1 : p_value);
  }
  const std::vector<double> adjusted = adjust_p_values(p_values, Adjustment::holm);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (!std::isnan(result.get(rows[k], Field::p_value)))
      result.set(rows[k], Field::p_adjusted, adjusted[k]);
  }
}

}  // namespace

bool is_possible(double value, Field field) {
  const bool share = field == Field::p_value || field == Field::p_adjusted ||
                     field == Field::selection_frequency || field == Field::selected;
  const bool open_ended = field == Field::lower || field == Field::upper;
  return (open_ended || std::isfinite(value)) && (!share || (value >= 0 && value <= 1)) &&
         (field != Field::se || value >= 0);
}

OwnResult::OwnResult(const std::vector<std::string_view>& fields,
                     const std::vector<std::string>& names)
    : names_(&names) {
  std::vector<std::string_view> known;
  for (int code = 0; code <= static_cast<int>(Field::selected); ++code)
    known.push_back(field_name(static_cast<Field>(code)));
  for (const std::string_view name : fields) {
    require(contains(known, name), "'{}' is not a field; they are {}", shortened(name, 60),
            fmt::join(known, ", "));
    const auto field = static_cast<Field>(position_of(known, name));
    require(!contains(fields_, field), "the field '{}' is repeated", name);
    fields_.push_back(field);
    result_.declare(field);
  }
  for (Index j = 0; j < std::ssize(names); ++j) columns_[names[j]] = j;
}

void OwnResult::add(std::string_view term, std::span<const double> values) {
  const Index row = result_.add(reply_term(term, columns_, *names_));
  require(seen_.insert(result_.terms()[row].name).second, "the term '{}' is repeated", term);
  for (std::size_t k = 0; k < fields_.size(); ++k) {
    if (std::isnan(values[k])) continue;
    require(is_possible(values[k], fields_[k]), "'{}' is not a possible {}", values[k],
            field_name(fields_[k]));
    result_.set(row, fields_[k], values[k]);
  }
  require(!(result_.get(row, Field::lower) > result_.get(row, Field::upper)),
          "the interval of '{}' has lower above upper", term);
}

Result OwnResult::finish(bool graph) {
  add_omitted_terms(seen_, *names_, graph, result_);
  if (result_.has(Field::p_value) && !result_.has(Field::p_adjusted)) {
    result_.declare(Field::p_adjusted);
    adjust_over_all(TermKind::column, result_);
    adjust_over_all(TermKind::edge, result_);
  }
  return std::move(result_);
}

}  // namespace hdsim
