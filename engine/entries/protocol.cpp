#include "engine/entries/protocol.h"

#include <algorithm>
#include <cmath>
#include <sstream>

#include "engine/entries/own_result.h"
#include "methods/families/family.h"
#include "scenarios/files/csv.h"
#include "scenarios/files/layout.h"
#include "scenarios/files/request_settings.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

OwnResult begin_result(const std::vector<std::string_view>& header,
                       const std::vector<std::string>& names) {
  require(header[0] == "term" && header.size() > 1,
          "its first line must be 'term' and then field names, but it starts '{}'",
          shortened(header[0], 60));
  return {{header.begin() + 1, header.end()}, names};
}

double reply_number(std::string_view cell, Field field) {
  if (is_missing_cell(cell)) return kMissing;
  const std::string word = lower_case(cell);
  const std::optional<double> value = word == "true"    ? 1.0
                                      : word == "false" ? 0.0
                                                        : parse_number(cell);
  require(value && is_possible(*value, field), "'{}' is not a possible {}", shortened(cell, 60),
          field_name(field));
  return *value;
}

Result parse_reply_table(std::string_view reply, const std::vector<std::string>& names,
                         bool graph) {
  const std::vector<Record> records = split_records(reply, "the reply");
  require(records.size() >= 2 && trimmed(records.back().text) == "end",
          "it needs a header and a last line 'end'");
  CellSplitter splitter(',');
  OwnResult result = begin_result(splitter.split(records[0].text), names);
  const std::vector<Field>& fields = result.fields();
  std::vector<double> values(fields.size());
  for (std::size_t r = 1; r + 1 < records.size(); ++r) {
    const auto& cells = splitter.split(records[r].text);
    require(cells.size() == fields.size() + 1, "line {} has {} cells, but the header has {}",
            records[r].line, cells.size(), fields.size() + 1);
    for (std::size_t k = 0; k < fields.size(); ++k)
      values[k] = reply_number(cells[k + 1], fields[k]);
    result.add(cells[0], values);
  }
  return result.finish(graph);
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
    begin_result(CellSplitter(',').split(first_line(reply)), names);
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
