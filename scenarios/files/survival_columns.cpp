#include "scenarios/files/survival_columns.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/core/family_names.h"
#include "scenarios/files/cell_codes.h"
#include "scenarios/files/columns.h"
#include "support/base/note.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr std::string_view kNoLateEntry =
    "Late entry and (start, stop] rows are not supported: every row must be at risk from time 0. "
    "The R package survival fits such data";

Vector survival_times(const ResponseColumn& response) {
  const RawTable& table = *response.table;
  for (const Index row : response.rows) {
    const double time = table.values(row, response.column);
    if (time >= 0) continue;
    const std::string cell = shortened(table.cell(row, response.column), 40);
    refuse(
        "{}, column '{}': the time is '{}', {}", table.where(row), table.names[response.column],
        cell,
        time < 0 ? fmt::format("but a survival time must be 0 or more. Correct it, or if it stands "
                               "for a missing value, pass ‹missing› {} ‹drop_missing›",
                               cell)
        : cell.ends_with('+')
            ? "which is not a number; leave out the +, since the status tells which times are "
              "censored"
            : "which is not a number; give the time from the start to the event or to censoring");
  }
  return table.values.col(response.column)(response.rows);
}

// The cell as column_levels spells it.
std::string status_level(const std::string& cell) {
  const std::optional<double> number = parse_number(cell);
  return number ? fmt::format("{}", *number + 0.0) : cell;
}

std::string event_level(const ResponseColumn& response, Index column,
                        const DataFileOptions& options) {
  const RawTable& table = *response.table;
  const std::vector<std::string> levels = column_levels(table, column, response.rows);
  const std::string all = shortened(fmt::format("'{}'", fmt::join(levels, "', '")), 120);
  if (options.positive) {
    std::string level = status_level(*options.positive);
    require(contains(levels, level),
            "‹positive› {}: no row has this status, so there are no events; '{}' holds {}",
            *options.positive, table.names[column], all);
    return level;
  }
  for (const Index row : response.rows) {
    const double status = table.values(row, column);
    if (status == 0 || status == 1) continue;
    refuse(
        "{}, column '{}': the status is '{}', and only 0 and 1, or FALSE and TRUE, plainly mean "
        "censored and event. The column holds {}; name the event's with ‹positive›, and the rest "
        "count as censored",
        table.where(row), table.names[column], shortened(table.cell(row, column), 40), all);
  }
  require(contains(levels, "1"),
          "{}: '{}' marks every row as censored, so there are no events to explain. If 0 or FALSE "
          "is the event, name it with ‹positive›",
          table.source, table.names[column]);
  return "1";
}

}  // namespace

void settle_survival_options(DataFileOptions& options) {
  require(options.entry.empty(), "‹entry› {}: {}", options.entry, kNoLateEntry);
  if (options.event.empty() || options.response_use == DataFileOptions::Response::ignored) return;
  options.family = options.family.value_or(Family::cox);
  require(options.family == Family::cox,
          "‹event› is for survival times, whose family is cox, but the family is {}",
          family_name(*options.family));
}

std::vector<std::string> event_names(const DataFileOptions& options) {
  if (!options.event.empty()) return {options.event};
  if (options.family == Family::cox) return {"status", "event"};
  return {};
}

void refuse_compound_response(const RawTable& table, const DataFileOptions& options) {
  if (options.response.size() != 1 || find_column(table, options.response)) return;
  std::string_view text = options.response[0];
  if (text.starts_with("Surv(") && text.ends_with(')')) text = text.substr(5, text.size() - 6);
  const std::vector<std::string> parts = split(text, ',');
  if (parts.size() < 2 || !std::ranges::all_of(parts, [&](const std::string& part) {
        return find_column(table, {part}).has_value();
      }))
    return;
  refuse(
      "‹response› {} names {} columns. For survival times, name the time with ‹response› and the "
      "status with ‹event›. {}",
      options.response[0], parts.size(), kNoLateEntry);
}

Index prepare_event_column(RawTable& table, Index time, const DataFileOptions& options) {
  require(!options.event.empty() || find_column(table, event_names(options)),
          "{}: the family cox needs a column that tells events from censored times; name it with "
          "‹event›. If no time is censored, add a column of ones",
          table.source);
  const Index column = require_column(table, event_names(options), "‹event›");
  require(column != time,
          "{}: '{}' cannot be both the time and the status; name the time with ‹response›, and the "
          "status with ‹event›",
          table.source, table.names[column]);
  if (!options.missing.empty()) apply_missing_codes(table, column, options.missing);
  // A level that is named as the file spells it needs no decoding.
  if (!options.positive || parse_number(*options.positive)) code_logical_column(table, column);
  return column;
}

std::string code_survival(const ResponseColumn& response, const DataFileOptions& options,
                          Dataset& data, std::vector<std::string>& notes) {
  const RawTable& table = *response.table;
  const Index column = response.event.value();
  const std::string& name = table.names[column];
  data.family = Family::cox;
  data.y = survival_times(response);
  const std::string level = event_level(response, column, options);
  data.events.resize(data.y.size());
  for (Index i = 0; i < data.y.size(); ++i)
    data.events[i] = status_level(table.cell(response.rows[i], column)) == level ? 1 : 0;
  if (const std::string word = lower_case(name);
      !options.positive && (word.find("cens") != std::string::npos ||
                            word.find("alive") != std::string::npos || word == "cnsr")) {
    notes.push_back(Note::warning(fmt::format("1 or TRUE in '{}' is read as an event, though the "
                                              "name suggests that it marks censoring. "
                                              "If it does, pass ‹positive› 0; if not, ‹positive› 1",
                                              name))
                        .line());
  }
  return fmt::format(
      "time '{}', family cox; an event is '{}' in '{}' ({} rows), and {} are censored",
      table.names[response.column], level, name, data.events.sum(),
      (data.events.array() == 0).count());
}

}  // namespace hdsim
