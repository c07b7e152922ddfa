#include "scenarios/own_code/generated_reply.h"

#include <algorithm>
#include <span>

#include "scenarios/files/delimited.h"
#include "scenarios/files/layout.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

void read_generated_data(std::span<const Record> table, GeneratorReply& reply) {
  CellSplitter splitter(',');
  const auto& header = splitter.split(table[0].text);
  reply.names.assign(header.begin() + 1, header.end());
  const Index p = std::ssize(reply.names);
  // The values are gathered first, so that a wide header alone cannot claim much memory.
  std::vector<double> values;
  for (const Record& row : table.subspan(1)) {
    const auto& cells = splitter.split(row.text);
    require(std::ssize(cells) == p + 1, "line {} has {} cells, but the header has {}", row.line,
            cells.size(), p + 1);
    for (const std::string_view cell : cells) {
      const std::optional<double> value = parse_number(cell);
      if (!value && !is_missing_cell(cell))
        refuse("line {}: '{}' is not a number", row.line, shortened(cell, 60));
      values.push_back(value.value_or(kMissing));
    }
  }
  const Eigen::Map<const Matrix> transposed(values.data(), p + 1, std::ssize(table) - 1);
  reply.y = transposed.row(0).transpose();
  reply.x = transposed.bottomRows(p).transpose();
}

void take_status_column(GeneratorReply& reply) {
  require(!reply.names.empty() && reply.names[0] == "status",
          "for the family cox, the column after y must be status");
  reply.names.erase(reply.names.begin());
  reply.events = reply.x.col(0);
  reply.x = reply.x.rightCols(reply.x.cols() - 1).eval();
}

void read_generated_truth(std::span<const Record> rows, GeneratorReply& reply) {
  CellSplitter splitter(',');
  std::vector<std::string>& terms = reply.truth_terms.emplace();
  for (const Record& row : rows) {
    const auto& cells = splitter.split(row.text);
    require(cells.size() == 2, "line {} must be a term and its true value", row.line);
    terms.emplace_back(cells[0]);
    reply.truth.emplace_back(cells[1]);
  }
}

}  // namespace

GeneratorReply parse_generated_reply(std::string_view text, Family family) {
  const ReplyBody body = generated_reply_scanner().body(text);
  GeneratorReply reply{.status = body.status};
  if (reply.status.error || !reply.status.malformed.empty()) return reply;
  try {
    const std::vector<Record> records = split_records(body.tables, "the reply");
    const auto truth = std::ranges::find_if(records, [](const Record& record) {
      return CellSplitter(',').split(record.text.substr(0, record.text.find(',')))[0] == "term";
    });
    require(truth != records.end() && truth != records.begin(),
            "the data must be followed by a table with the header term,truth");
    read_generated_data({records.begin(), truth}, reply);
    if (family == Family::cox) take_status_column(reply);
    read_generated_truth({truth + 1, records.end()}, reply);
  } catch (const InputError& error) {
    reply.status.malformed = error.what();
  }
  return reply;
}

}  // namespace hdsim
