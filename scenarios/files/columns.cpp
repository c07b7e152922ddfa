#include "scenarios/files/columns.h"

#include <cmath>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "support/base/note.h"
#include "support/base/require.h"
#include "support/values/options.h"
#include "support/values/text.h"

namespace hdsim {

std::optional<Index> find_column(const RawTable& table, const std::vector<std::string>& wanted) {
  for (const std::string& name : wanted) {
    for (const bool exactly : {true, false}) {
      std::optional<Index> found;
      for (Index j = 0; j < std::ssize(table.names); ++j) {
        if (exactly ? table.names[j] != name : lower_case(table.names[j]) != lower_case(name))
          continue;
        require(!found, "{}: columns {} and {} are both named '{}'; rename one", table.source,
                found.value_or(0) + 1, j + 1, name);
        found = j;
      }
      if (found) return found;
    }
  }
  return std::nullopt;
}

Index require_column(const RawTable& table, const std::vector<std::string>& wanted,
                     std::string_view option) {
  if (const std::optional<Index> column = find_column(table, wanted)) return *column;
  require(!wanted.empty() && !table.names.empty(), "{}: no column is named for {}", table.source,
          option);
  refuse(
      "{} has no column '{}' ({}). Its columns run from '{}' to '{}', and the nearest name is "
      "'{}'{}",
      table.source, wanted[0], option, shortened(table.names.front(), 40),
      shortened(table.names.back(), 40), shortened(nearest(wanted[0], table.names), 40),
      table.header_doubt);
}

std::vector<std::string> column_texts(const RawTable& table, Index column) {
  std::vector<std::string> texts;
  for (Index row = 0; row < table.values.rows(); ++row) texts.push_back(table.cell(row, column));
  return texts;
}

std::vector<std::string> column_levels(const RawTable& table, Index column, const Indices& rows) {
  std::set<std::tuple<double, std::string, std::string>> ordered;
  for (const Index row : rows) {
    const double value = table.values(row, column);
    const std::string text = table.cell(row, column);
    ordered.emplace(std::isnan(value) ? kInfinity : value, lower_case(text),
                    value == 0 ? "0" : text);
  }
  std::vector<std::string> levels;
  for (const auto& level : ordered) {
    if (levels.empty() || levels.back() != std::get<2>(level)) levels.push_back(std::get<2>(level));
  }
  return levels;
}

void make_names_unique(std::vector<std::string>& names, std::vector<std::string>& notes) {
  std::unordered_set<std::string> taken(names.begin(), names.end());
  std::unordered_map<std::string, int> repeats{{"intercept", 0}, {"", 0}};
  Index renamed = 0;
  std::string example;
  for (std::string& name : names) {
    const auto [entry, first] = repeats.try_emplace(name, 0);
    if (first) continue;
    do {
      name = fmt::format("{}.{}", entry->first.empty() ? "unnamed" : entry->first, ++entry->second);
    } while (!taken.insert(name).second);
    if (renamed++ == 0) example = name;
  }
  if (renamed > 0)
    notes.push_back(
        Note::warning(fmt::format("{} repeated or empty column names got a suffix, such as '{}'",
                                  renamed, example))
            .line());
}

}  // namespace hdsim
