#include "scenarios/files/response.h"

#include <cmath>
#include <map>

#include "methods/families/family.h"
#include "scenarios/files/columns.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

[[noreturn]] void refuse_cell(const ResponseColumn& response, Index row, std::string_view problem) {
  const RawTable& table = *response.table;
  refuse("{}, column '{}': the response is '{}', {}", table.where(row),
         table.names[response.column], shortened(table.cell(row, response.column), 40), problem);
}

// The stray is the first row outside the two commonest levels.
[[noreturn]] void refuse_third_class(const ResponseColumn& response,
                                     const std::vector<std::string>& levels) {
  std::map<std::string, double> tally;
  for (const Index row : response.rows) ++tally[response.table->cell(row, response.column)];
  std::vector<double> counts;
  for (const std::string& level : levels) counts.push_back(tally[level]);
  const Indices order = descending_order(counts);
  const auto stray = std::find_if(response.rows.begin(), response.rows.end(), [&](Index row) {
    const std::string cell = response.table->cell(row, response.column);
    return cell != levels[order[0]] && cell != levels[order[1]];
  });
  refuse_cell(response, *stray,
              fmt::format("but a binomial response has two classes, here '{}' and '{}'",
                          levels[order[0]], levels[order[1]]));
}

std::string code_classes(const ResponseColumn& response, const std::vector<std::string>& levels,
                         const DataFileOptions& options, Dataset& data) {
  if (levels.size() > 2) refuse_third_class(response, levels);
  const std::string positive = options.positive.value_or(levels[1]);
  require(contains(levels, positive), "‹positive› {}: the response's levels are '{}' and '{}'",
          positive, levels[0], levels[1]);
  for (Index i = 0; i < data.y.size(); ++i) {
    const std::string cell =
        data.y[i] == 0 ? "0" : response.table->cell(response.rows[i], response.column);
    data.y[i] = cell == positive ? 1 : 0;
  }
  return fmt::format("; 1 is '{}' ({} rows), 0 is '{}'", positive, data.y.sum(),
                     levels[positive == levels[0] ? 1 : 0]);
}

}  // namespace

std::string code_response(const ResponseColumn& response, const DataFileOptions& options,
                          Dataset& data) {
  const RawTable& table = *response.table;
  const std::string& name = table.names[response.column];
  const std::vector<std::string> levels = column_levels(table, response.column, response.rows);
  require(levels.size() > 1,
          "{}: the response '{}' is constant (every value is {}), so there is nothing to explain",
          table.source, name, levels[0]);
  data.y = table.values.col(response.column)(response.rows);
  const bool all_text = data.y.array().isNaN().all();
  data.family =
      options.family.value_or(levels.size() == 2 || all_text ? Family::binomial : Family::gaussian);
  std::string words = fmt::format("response '{}', family {}", name, family_name(data.family));
  if (data.family == Family::binomial) return words + code_classes(response, levels, options, data);
  require(!options.positive,
          "‹positive› is for a binomial response, or the status of survival times");
  for (Index i = 0; i < data.y.size(); ++i) {
    if (std::isnan(data.y[i])) refuse_cell(response, response.rows[i], "which is not a number");
    if (data.family == Family::poisson && (data.y[i] < 0 || data.y[i] != std::floor(data.y[i]))) {
      refuse_cell(response, response.rows[i],
                  "but a Poisson count must be a whole number, 0 or more");
    }
  }
  return words;
}

}  // namespace hdsim
