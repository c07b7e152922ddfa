#include "scenarios/generators/generated_reply.h"

#include <cmath>
#include <set>
#include <span>

#include "methods/families/family.h"
#include "scenarios/files/layout.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

bool begins_with_cell(std::string_view line, std::string_view name) {
  return CellSplitter(',').split(line.substr(0, line.find(',')))[0] == name;
}

void read_generated_header(std::string_view line, const DataShape& shape) {
  CellSplitter splitter(',');
  const auto& cells = splitter.split(line);
  require(cells[0] == "y",
          "its first line must be the header y,x1,x2 and so on, but it is '{}'. "
          "Print anything else to standard error",
          shortened(line, 60));
  require(cells.size() == shape.names.size() + 1, "it has {} columns besides y, but p = {}",
          cells.size() - 1, shape.names.size());
  for (std::size_t j = 0; j < shape.names.size(); ++j) {
    require(cells[j + 1] == shape.names[j], "its column '{}' must be called {}",
            shortened(cells[j + 1], 60), shape.names[j]);
  }
}

Dataset read_generated_rows(std::span<const Record> rows, const DataShape& shape) {
  const Index p = std::ssize(shape.names);
  require(std::ssize(rows) == shape.n, "it has {} rows of data, but n = {}", rows.size(), shape.n);
  Dataset data{.x = Matrix(shape.n, p), .y = Vector(shape.n)};
  const ResponseFamily& family = family_of(shape.family);
  CellSplitter splitter(',');
  for (Index i = 0; i < shape.n; ++i) {
    const auto& cells = splitter.split(rows[i].text);
    require(std::ssize(cells) == p + 1, "line {} has {} cells, but the header has {}", rows[i].line,
            cells.size(), p + 1);
    for (Index k = 0; k <= p; ++k) {
      const double value = parse_number(cells[k]).value_or(kMissing);
      if (!std::isfinite(value))
        refuse("line {}: '{}' is not a finite number", rows[i].line, shortened(cells[k], 60));
      (k == 0 ? data.y[i] : data.x(i, k - 1)) = value;
    }
    require(family.allows(data.y[i]), "line {}: y is {}, but a {} response must be {}",
            rows[i].line, data.y[i], family.name, family.requirement);
  }
  return data;
}

Truth read_generated_truth(std::span<const Record> rows, const DataShape& shape) {
  Truth truth{.coefficients = Vector::Zero(std::ssize(shape.names))};
  CellSplitter splitter(',');
  std::set<std::string> seen;
  for (const Record& row : rows) {
    const auto& cells = splitter.split(row.text);
    require(cells.size() == 2, "line {} must be a term and its true value", row.line);
    const std::string term(cells[0] == "(Intercept)" ? "intercept" : cells[0]);
    const Index column = position_of(shape.names, term);
    require(term == "intercept" || column < std::ssize(shape.names),
            "line {}: the term '{}' is not a column or the intercept", row.line,
            shortened(term, 60));
    require(seen.insert(term).second, "line {}: the term {} is repeated", row.line, term);
    const bool sizeless = cells[1] == "signal" && term != "intercept";
    const double value = sizeless ? 1 : parse_number(cells[1]).value_or(kMissing);
    require(std::isfinite(value) || is_missing_cell(cells[1]),
            "line {}: the truth '{}' is not a number, NA or the word signal", row.line,
            shortened(cells[1], 60));
    (term == "intercept" ? truth.intercept : truth.coefficients[column]) = value;
    if (sizeless) truth.sizes_known = false;
  }
  return truth;
}

}  // namespace

UserCommand::Judge generated_reply_judge() {
  return [start = std::size_t(0), has_header = false](std::string_view reply) mutable {
    for (std::size_t end = reply.find('\n', start); end != std::string_view::npos;
         end = reply.find('\n', start)) {
      const std::string_view line = trimmed(reply.substr(start, end - start));
      if (line == "end") return ReplyState::whole;
      // A first line that is not a header will never become one, so there is no need to wait.
      if (line.starts_with("error") ||
          (!has_header && !line.empty() && !begins_with_cell(line, "y")))
        return ReplyState::failed;
      has_header = has_header || !line.empty();
      start = end + 1;
    }
    return ReplyState::partial;
  };
}

Sample parse_generated_reply(std::string_view reply, const DataShape& shape) {
  const std::vector<Record> records = split_records(reply, "the reply");
  for (const Record& record : records) {
    if (record.text.starts_with("error"))
      refuse("it reported: {}", shortened(trimmed(record.text.substr(5)), 300));
  }
  try {
    require(!records.empty(), "it is empty");
    read_generated_header(records[0].text, shape);
    require(trimmed(records.back().text) == "end",
            "it goes on after 'end'; print anything else to standard error");
    const auto truth = std::ranges::find_if(
        records, [](const Record& record) { return begins_with_cell(record.text, "term"); });
    require(truth != records.end(),
            "the data must be followed by a table with the header term,truth");
    return {.data = read_generated_rows({records.begin() + 1, truth}, shape),
            .truth = read_generated_truth({truth + 1, records.end() - 1}, shape)};
  } catch (const InputError& error) {
    refuse("its reply is malformed: {}", error.what());
  }
}

}  // namespace hdsim
