#include "engine/entries/protocol.h"

#include <sstream>

#include "methods/core/family_names.h"
#include "scenarios/files/csv.h"
#include "scenarios/files/delimited.h"
#include "scenarios/files/layout.h"
#include "scenarios/files/request_settings.h"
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

void read_reply_table(std::string_view table, MethodReply& reply) {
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

std::string format_request(const Dataset& data, Seed seed, const Value& parameters) {
  const bool with_response = data.y.size() > 0;
  std::vector<std::string> header = data.names;
  if (with_response) header.insert(header.begin(), "y");
  std::ostringstream request;
  request << format_settings(data.rows(), data.column_count(),
                             with_response ? family_name(data.family) : kGraphFamily, seed,
                             parameters)
          << request_line(header);
  write_data_rows(data, request);
  return request.str();
}

Result parse_reply(std::string_view text, const std::vector<std::string>& names,
                   const ReplyRules& rules) {
  const ReplyBody body = method_reply_scanner(names).body(text);
  MethodReply reply{.status = body.status};
  try {
    if (!reply.status.error && reply.status.malformed.empty()) read_reply_table(body.tables, reply);
  } catch (const InputError& error) {
    reply.status.malformed = error.what();
  }
  return own_result(reply, names, rules);
}

}  // namespace hdsim
