#include "engine/entries/protocol.h"

#include <cmath>
#include <set>
#include <sstream>
#include <unordered_map>

#include "methods/core/distributions.h"
#include "methods/core/wald.h"
#include "methods/families/family.h"
#include "methods/graph/glasso_path.h"
#include "scenarios/files/csv.h"
#include "scenarios/files/layout.h"
#include "scenarios/files/request_settings.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

using ColumnNumbers = std::unordered_map<std::string_view, Index>;

std::vector<Field> reply_fields(const std::vector<std::string_view>& header) {
  require(header[0] == "term" && header.size() > 1,
          "its first line must be 'term' and then field names, but it starts '{}'",
          shortened(header[0], 60));
  std::vector<std::string_view> known;
  for (int code = 0; code <= static_cast<int>(Field::selected); ++code)
    known.push_back(field_name(static_cast<Field>(code)));
  std::vector<Field> fields;
  for (std::size_t k = 1; k < header.size(); ++k) {
    require(contains(known, header[k]), "'{}' is not a field", shortened(header[k], 60));
    const auto field = static_cast<Field>(position_of(known, header[k]));
    require(!contains(fields, field), "the field '{}' is repeated", header[k]);
    fields.push_back(field);
  }
  return fields;
}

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

double reply_number(std::string_view cell, Field field) {
  if (is_missing_cell(cell)) return kMissing;
  const std::string word = lower_case(cell);
  const std::optional<double> value = word == "true"    ? 1.0
                                      : word == "false" ? 0.0
                                                        : parse_number(cell);
  const bool share = field == Field::p_value || field == Field::p_adjusted ||
                     field == Field::selection_frequency || field == Field::selected;
  const bool open_ended = field == Field::lower || field == Field::upper;
  require(value && (open_ended || std::isfinite(*value)) &&
              (!share || (*value >= 0 && *value <= 1)) && (field != Field::se || *value >= 0),
          "'{}' is not a possible {}", shortened(cell, 60), field_name(field));
  return *value;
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

Result parse_reply_table(std::string_view reply, const std::vector<std::string>& names,
                         bool graph) {
  const std::vector<Record> records = split_records(reply, "the reply");
  require(records.size() >= 2 && trimmed(records.back().text) == "end",
          "it needs a header and a last line 'end'");
  CellSplitter splitter(',');
  const std::vector<Field> fields = reply_fields(splitter.split(records[0].text));
  ColumnNumbers columns;
  for (Index j = 0; j < std::ssize(names); ++j) columns[names[j]] = j;
  Result result;
  for (const Field field : fields) result.declare(field);
  std::set<std::string> seen;
  for (std::size_t r = 1; r + 1 < records.size(); ++r) {
    const auto& cells = splitter.split(records[r].text);
    require(cells.size() == fields.size() + 1, "line {} has {} cells, but the header has {}",
            records[r].line, cells.size(), fields.size() + 1);
    const Index row = result.add(reply_term(cells[0], columns, names));
    require(seen.insert(result.terms()[row].name).second, "the term '{}' is repeated", cells[0]);
    for (std::size_t k = 0; k < fields.size(); ++k)
      result.set(row, fields[k], reply_number(cells[k + 1], fields[k]));
    require(!(result.get(row, Field::lower) > result.get(row, Field::upper)),
            "the interval of '{}' has lower above upper", cells[0]);
  }
  add_omitted_terms(seen, names, graph, result);
  if (result.has(Field::p_value) && !result.has(Field::p_adjusted)) {
    result.declare(Field::p_adjusted);
    adjust_over_all(TermKind::column, result);
    adjust_over_all(TermKind::edge, result);
  }
  return result;
}

}  // namespace

std::string format_request(const Dataset& data, Seed seed, const Value& parameters) {
  const bool with_response = data.y.size() > 0;
  std::vector<std::string> header = data.names;
  if (with_response) header.insert(header.begin(), "y");
  std::ostringstream request;
  request << format_settings(data.x.rows(), data.x.cols(),
                             with_response ? family_name(data.family) : "gaussian-graphical", seed,
                             parameters)
          << request_line(header);
  write_data_rows(data, request);
  return request.str();
}

ReplyScanner::ReplyScanner(const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    if (name.starts_with("error")) names_like_error_.push_back(name);
  }
}

bool ReplyScanner::reports_error(std::string_view line) const {
  const auto is_row_of = [&](const std::string& name) {
    return has_header_ && (line.starts_with(name + ',') || line.starts_with(name + ':'));
  };
  return line.starts_with("error") &&
         std::none_of(names_like_error_.begin(), names_like_error_.end(), is_row_of);
}

ReplyState ReplyScanner::operator()(std::string_view reply) {
  while (state_ == ReplyState::partial) {
    const std::size_t end = reply.find('\n', searched_);
    searched_ = end == std::string_view::npos ? reply.size() : end + 1;
    if (end == std::string_view::npos) break;
    const std::string_view line = trimmed(reply.substr(length_, end - length_));
    length_ = searched_;
    if (line.empty()) continue;
    if (reports_error(line)) {
      error_ = trimmed(line.substr(5));
      state_ = ReplyState::failed;
    } else if (has_header_) {
      if (line == "end") state_ = ReplyState::whole;
    } else {
      // A first line that is not a header will never become one, so there is no need to wait.
      has_header_ = line.starts_with("term") || line.starts_with("\"term\"");
      if (!has_header_) state_ = ReplyState::failed;
    }
  }
  return state_;
}

bool reply_is_complete(std::string_view reply) {
  return ReplyScanner()(reply) != ReplyState::partial;
}

Result parse_reply(std::string_view reply, const std::vector<std::string>& names, bool graph) {
  ReplyScanner scanner(names);
  const ReplyState state = scanner(reply);
  if (scanner.error())
    throw FitError("the external method reported: " + shortened(*scanner.error(), 300));
  const auto first_line = [](std::string_view text) {
    return trimmed(text).substr(0, trimmed(text).find('\n'));
  };
  try {
    reply_fields(CellSplitter(',').split(first_line(reply)));
    const std::string_view leftover = first_line(reply.substr(scanner.length()));
    require(state != ReplyState::whole || leftover.empty(),
            "it goes on after 'end', with '{}'; print anything else to standard error",
            shortened(leftover, 60));
    return parse_reply_table(reply, names, graph);
  } catch (const InputError& error) {
    throw FitError(fmt::format("the external method's reply is malformed: {}", error.what()));
  }
}

}  // namespace hdsim
