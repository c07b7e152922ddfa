#include "engine/entries/protocol.h"

#include <sstream>

#include "methods/core/family_names.h"
#include "scenarios/files/csv.h"
#include "scenarios/files/delimited.h"
#include "scenarios/files/layout.h"
#include "scenarios/files/request_settings.h"
#include "scenarios/own_code/term_names.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

double reply_number(std::string_view cell, std::string_view field) {
  if (is_missing_cell(cell)) return kMissing;
  const std::string word = lower_case(cell);
  const std::optional<double> value = word == "true"    ? 1.0
                                      : word == "false" ? 0.0
                                                        : parse_number(cell);
  require(value.has_value(), "{} must be numbers, but has '{}'", shortened(field, 60),
          shortened(cell, 60));
  return *value;
}

// A line such as "#steps,12" holds numbers that belong to no term.
ReplyField fit_field(const std::vector<std::string_view>& cells) {
  ReplyField field{.name = std::string(cells[0].substr(1)), .of_fit = true};
  for (std::size_t k = 1; k < cells.size(); ++k)
    field.values.push_back(reply_number(cells[k], field.name));
  return field;
}

// The fields and extras that a result has, with a row for each term.
std::string result_lines(const Result& result) {
  std::vector<std::string> header{"term"};
  for (const auto& entry : result.fields()) header.emplace_back(field_name(entry.first));
  const std::size_t first_extra = header.size();
  for (const Extra& extra : result.extras()) {
    if (extra.of != Extra::Of::test_row) header.push_back(extra.name);
  }
  std::string lines = request_line(header);
  for (Index row = 0; row < result.size(); ++row) {
    std::vector<std::string> cells{result.terms()[row].name};
    for (const auto& entry : result.fields()) cells.push_back(csv_number(entry.second[row]));
    for (std::size_t k = first_extra; k < header.size(); ++k)
      cells.push_back(csv_number(result.extra(row, header[k])));
    lines += request_line(cells);
  }
  return lines;
}

void read_reply_table(std::string_view table, const std::vector<std::string>& names,
                      MethodReply& reply) {
  const std::vector<Record> records = split_records(table, "the reply");
  CellSplitter header_splitter(',');
  const auto& header = header_splitter.split(records.at(0).text);
  for (std::size_t k = 1; k < header.size(); ++k) {
    if (header[k] != "flag") reply.fields.push_back({.name = std::string(header[k])});
  }
  std::vector<std::string>& terms = reply.terms.emplace();
  CellSplitter splitter(',');
  for (std::size_t r = 1; r < records.size(); ++r) {
    const auto& cells = splitter.split(records[r].text);
    if (cells[0].starts_with('#') && !TermNames(names).find(cells[0])) {
      reply.fields.push_back(fit_field(cells));
      continue;
    }
    require(cells.size() == header.size(), "line {} has {} cells, but the header has {}",
            records[r].line, cells.size(), header.size());
    terms.emplace_back(cells[0]);
    auto field = reply.fields.begin();
    for (std::size_t k = 1; k < cells.size(); ++k) {
      if (header[k] == "flag") {
        reply.flags.emplace_back(cells[k]);
      } else {
        (field++)->values.push_back(reply_number(cells[k], header[k]));
      }
    }
  }
}

}  // namespace

std::string format_request(const Dataset& data, Seed seed, Value parameters, const Dataset& test) {
  if (test.rows() > 0) parameters.entry("test_n") = Value::of(std::int64_t{test.rows()});
  const bool with_response = data.y.size() > 0;
  std::ostringstream request;
  request << format_settings(data.rows(), data.column_count(),
                             with_response ? family_name(data.family) : kGraphFamily, seed,
                             parameters)
          << request_line(data_header(data));
  write_data_rows(data, request);
  if (test.rows() > 0) write_data_rows(test, request);
  return request.str();
}

Result parse_reply(std::string_view text, const std::vector<std::string>& names,
                   const ReplyRules& rules) {
  const ReplyBody body = method_reply_scanner(names).body(text);
  MethodReply reply{.status = body.status};
  try {
    if (!reply.status.error && reply.status.malformed.empty())
      read_reply_table(body.tables, names, reply);
  } catch (const InputError& error) {
    reply.status.malformed = error.what();
  }
  return own_result(std::move(reply), names, rules);
}

std::string format_measure_request(const ScoreRequest& request, Value parameters) {
  const Sample& sample = *request.sample;
  parameters.entry("terms") = Value::of(std::int64_t{request.result->size()});
  return format_request(sample.data, request.seed, std::move(parameters), sample.test) +
         result_lines(*request.result);
}

Scores parse_measure_reply(std::string_view text) {
  const ReplyBody body = measure_reply_scanner().body(text);
  if (body.status.error) throw FitError(body.status.error_words());
  Scores scores{.warnings = body.status.brief_warnings()};
  try {
    require(body.status.malformed.empty(), "{}", body.status.malformed);
    const std::vector<Record> records = split_records(body.tables, "the reply");
    CellSplitter splitter(',');
    for (std::size_t r = 1; r < records.size(); ++r) {
      const auto& cells = splitter.split(records[r].text);
      require(cells.size() == 2, "line {} must be a name and a value", records[r].line);
      scores.names.emplace_back(cells[0]);
      scores.values.push_back(reply_number(cells[1], cells[0]));
    }
  } catch (const InputError& error) {
    throw FitError(fmt::format("its reply is malformed: {}", error.what()));
  }
  return scores;
}

}  // namespace hdsim
