#include "engine/entries/own_result.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/measures/measure_entry.h"
#include "methods/core/distributions.h"
#include "methods/core/wald.h"
#include "methods/graph/glasso_path.h"
#include "scenarios/files/layout.h"
#include "scenarios/own_code/term_names.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/options.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

using TermPlace = std::tuple<TermKind, Index, Index>;
using RowsByPlace = std::map<TermPlace, Index>;

TermPlace place_of(const Term& term) { return {term.kind, term.first, term.second}; }

// Nothing for a name of the method's own, unless that is surely a slip.
std::optional<Field> reply_field(std::string_view name) {
  std::vector<std::string> known;
  bool reserved = name.empty();
  for (int code = 0; code < kFieldCount; ++code) {
    const auto field = static_cast<Field>(code);
    if (field == Field::covariance || field == Field::truth || field == Field::null_true) {
      reserved = reserved || field_name(field) == name;
    } else if (field_name(field) == name) {
      return field;
    } else {
      known.emplace_back(field_name(field));
    }
  }
  require(!reserved && !is_misspelling(name, known), "'{}' is not a field; they are {} and flag",
          shortened(name, 60), fmt::join(known, ", "));
  return std::nullopt;
}

// A method's own number must not pass for one of hdsim's measures, or for a column of the export.
Extra own_extra(const ReplyField& given, Extra::Of of, std::vector<double> values) {
  for (const double value : values)
    require(!std::isinf(value), "'{}' is not a possible {}", value, given.name);
  return {is_free_name(given.name) ? given.name : given.name + " (own)", of, std::move(values)};
}

void fill_fit_fields(const std::vector<ReplyField>& fields, Index test_n, Result& result) {
  for (const ReplyField& given : fields) {
    if (given.name == kPrediction) {
      require(std::ssize(given.values) == test_n,
              "it gives {} predictions, but was shown {} test rows", given.values.size(), test_n);
      result.set_extra(own_extra(given, Extra::Of::test_row, given.values));
      continue;
    }
    require(!reply_field(given.name), "{} belongs to the terms, and not to the whole fit",
            given.name);
    require(given.values.size() == 1, "{} must be one number, but is {}", given.name,
            given.values.size());
    result.set_extra(own_extra(given, Extra::Of::fit, given.values));
  }
}

bool is_possible(double value, Field field) {
  const bool share = field == Field::p_value || field == Field::p_adjusted ||
                     field == Field::selection_frequency || field == Field::selected ||
                     field == Field::inclusion;
  const bool open_ended = field == Field::lower || field == Field::upper || field == Field::df;
  return (open_ended || std::isfinite(value)) && (!share || (value >= 0 && value <= 1)) &&
         (field != Field::se || value >= 0) &&
         (field != Field::set || (value >= 0 && value == std::floor(value)));
}

// A row for each term of the reply, in its order.
Result reply_rows(const MethodReply& reply, const TermNames& known) {
  require(!reply.fields.empty(), "it has no field, such as estimate or p_value");
  const auto named =
      std::ranges::find_if(reply.fields, [](const auto& field) { return !field.terms.empty(); });
  const ReplyField& first = named != reply.fields.end() ? *named : reply.fields[0];
  const std::vector<std::string>& names = reply.terms ? *reply.terms : first.terms;
  const bool by_position = !reply.terms && names.empty() && !first.values.empty();
  Result result;
  for (const Term& term : by_position ? known.by_position(std::ssize(first.values), first.name)
                                      : known.require_match(names))
    result.add(term);
  for (std::size_t k = 0; k < names.size() && result.notes().empty(); ++k) {
    if (!known.find(names[k])) {
      result.note(fmt::format("the method's term '{}' was read as the column '{}', and so on",
                              names[k], result.terms()[k].name));
    }
  }
  return result;
}

// The row of each value. Beside a list of terms, names that match no column are only labels.
Indices rows_of_values(const ReplyField& field, bool has_terms, const TermNames& known,
                       RowsByPlace rows) {
  require(field.values.size() == rows.size(), "{} has {} values, but there are {} terms",
          field.name, field.values.size(), rows.size());
  if (field.terms.empty()) return first_indices(std::ssize(rows));
  const std::optional<std::vector<Term>> own =
      has_terms ? known.match(field.terms, false) : known.require_match(field.terms);
  if (!own) return first_indices(std::ssize(rows));
  Indices found;
  for (const Term& term : *own) {
    const auto row = rows.extract(place_of(term));
    require(!row.empty(), "the names of {} are not the terms of the rest, as '{}' shows",
            field.name, term.name);
    found.push_back(row.mapped());
  }
  return found;
}

void fill_fields(const MethodReply& reply, const TermNames& known, Result& result) {
  RowsByPlace places;
  for (Index row = 0; row < result.size(); ++row) places[place_of(result.terms()[row])] = row;
  bool reordered = false;
  bool unnamed = false;
  for (const ReplyField& given : reply.fields) {
    require(std::ranges::count(reply.fields, given.name, &ReplyField::name) == 1,
            "the field '{}' is repeated", given.name);
    const std::optional<Field> known_field = reply_field(given.name);
    const Indices rows = rows_of_values(given, reply.terms.has_value(), known, places);
    reordered = reordered || !std::ranges::is_sorted(rows);
    unnamed = unnamed || given.terms.empty();
    if (!known_field) {
      std::vector<double> values(rows.size());
      for (std::size_t k = 0; k < rows.size(); ++k) values[rows[k]] = given.values[k];
      result.set_extra(own_extra(given, Extra::Of::term, std::move(values)));
      continue;
    }
    const Field field = *known_field;
    result.declare(field);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const double value = given.values[k];
      require(std::isnan(value) || is_possible(value, field), "'{}' is not a possible {}", value,
              given.name);
      result.set(rows[k], field,
                 std::isnan(value) || (field == Field::set && value == 0) ? kMissing : value);
    }
  }
  require(reply.terms || !reordered || !unnamed,
          "its fields name their values in different orders, so those without names have no place");
  for (Index row = 0; row < result.size(); ++row) {
    require(!(result.get(row, Field::lower) > result.get(row, Field::upper)),
            "the interval of '{}' has lower above upper", result.terms()[row].name);
  }
}

void fill_flags(const std::vector<std::string>& flags, Result& result, ReplyStatus& status) {
  require(flags.empty() || std::ssize(flags) == result.size(),
          "flag has {} values, but there are {} terms", flags.size(), result.size());
  std::vector<std::string_view> known;
  for (int code = 0; code < kFlagCount; ++code) known.push_back(flag_name(static_cast<Flag>(code)));
  for (Index row = 0; row < std::ssize(flags); ++row) {
    for (const std::string& name : split(flags[row], ';')) {
      if (contains(known, name)) {
        result.flag(row, static_cast<Flag>(position_of(known, name)));
      } else if (!is_missing_cell(name)) {
        status.warnings.push_back(fmt::format("it gave the flag '{}', which hdsim lacks", name));
      }
    }
  }
}

// A term that the reply leaves out still counts in the measures: not selected, and ranked last.
void add_omitted_terms(const std::vector<std::string>& names, const ReplyRules& rules,
                       Result& result) {
  std::set<TermPlace> seen;
  std::set<TermKind> kinds;
  for (const Term& term : result.terms()) {
    seen.insert(place_of(term));
    kinds.insert(term.kind);
  }
  const auto add = [&](const Term& term) {
    if (seen.contains(place_of(term))) return;
    const Index row = result.add(term);
    for (const Field field : {Field::selected, Field::selection_frequency}) {
      if (result.has(field)) result.set(row, field, 0);
    }
  };
  const bool has_edge = kinds.contains(TermKind::edge);
  const bool has_column = kinds.contains(TermKind::column);
  for (Index k = 0; k < std::ssize(rules.hypotheses); ++k)
    add({rules.hypotheses[k], TermKind::hypothesis, k});
  // A test of hypotheses alone has passed over no column.
  if (!rules.hypotheses.empty() && !has_edge && !has_column) return;
  const bool edges = (rules.graph ? has_edge || !has_column : has_edge && !has_column) &&
                     std::ssize(names) <= kMostNodes;
  for (Index b = 0; b < std::ssize(names); ++b) {
    if (!edges) add({.name = names[b], .first = b});
    for (Index a = 0; a < b && edges; ++a) add(pair_term(names, a, b));
  }
}

// The offset is no column, and a forced column is no discovery.
void give_roles(const ReplyRules& rules, Index rows_given, Result& result) {
  const bool selects = result.has(Field::selected) || result.has(Field::set) ||
                       result.has(Field::selection_frequency);
  for (Index row = result.size() - 1; row >= 0; --row) {
    const Term& term = result.terms()[row];
    if (term.kind != TermKind::column) continue;
    if (selects && contains(rules.forced, term.first)) result.flag(row, Flag::forced);
    const bool offset = contains(rules.offset, term.first);
    if (!offset && !contains(rules.row_columns, term.first)) continue;
    if (row < rows_given)
      result.note(fmt::format("the method's row for '{}' is left out: it {}", term.name,
                              offset ? "is the offset" : "describes the rows"));
    result.erase(row);
  }
}

// Reporting only the best few does not make the tests fewer, so every term of a kind counts.
void adjust_over_all(TermKind kind, Adjustment adjustment, Result& result) {
  Indices rows;
  std::vector<double> p_values;
  for (Index row = 0; row < result.size(); ++row) {
    if (result.terms()[row].kind != kind) continue;
    const double p_value = result.get(row, Field::p_value);
    rows.push_back(row);
    p_values.push_back(std::isnan(p_value) ? 1 : p_value);
  }
  const std::vector<double> adjusted = adjust_p_values(p_values, adjustment);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (!std::isnan(result.get(rows[k], Field::p_value)))
      result.set(rows[k], Field::p_adjusted, adjusted[k]);
  }
}

}  // namespace

Result own_result(MethodReply reply, const std::vector<std::string>& names,
                  const ReplyRules& rules) {
  ReplyStatus status = reply.status;
  if (status.error) throw FitError("the method reported: " + status.error_words());
  Result result;
  try {
    require(status.malformed.empty(), "{}", status.malformed);
    const TermNames known(names, joined(rules.offset, rules.row_columns), rules.hypotheses);
    std::vector<ReplyField> of_fit = reply.fields;
    std::erase_if(of_fit, [](const ReplyField& field) { return !field.of_fit; });
    std::erase_if(reply.fields, [](const ReplyField& field) { return field.of_fit; });
    if (of_fit.empty() || !reply.fields.empty()) result = reply_rows(reply, known);
    fill_fields(reply, known, result);
    fill_fit_fields(of_fit, rules.test_n, result);
    fill_flags(reply.flags, result, status);
  } catch (const InputError& error) {
    throw FitError(fmt::format("the method's reply is malformed: {}", error.what()));
  }
  const Index rows_given = result.size();
  add_omitted_terms(names, rules, result);
  give_roles(rules, rows_given, result);
  if (result.has(Field::p_value) && !result.has(Field::p_adjusted)) {
    result.declare(Field::p_adjusted);
    adjust_over_all(TermKind::column, rules.adjustment, result);
    adjust_over_all(TermKind::edge, rules.adjustment, result);
  }
  for (const std::string& warning : status.brief_warnings()) result.warn(warning);
  return result;
}

}  // namespace hdsim
