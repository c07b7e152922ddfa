#include "reports/study/pivot.h"

#include <array>
#include <map>

#include <fmt/format.h>

#include "support/base/ordering.h"

namespace hdsim {
namespace {

struct Dimension {
  std::string name;
  std::string PivotEntry::*member;
  std::vector<std::string> values{};
  std::map<std::string, std::size_t> positions{};
};

}  // namespace

Table pivot(const std::vector<PivotEntry>& entries, const std::string& across,
            const std::string& caption) {
  std::array<Dimension, 4> dimensions{{{"setting", &PivotEntry::setting},
                                       {"method", &PivotEntry::method},
                                       {"term", &PivotEntry::term},
                                       {"measure", &PivotEntry::measure}}};
  const Dimension* columns = dimensions.data();
  std::vector<const Dimension*> down;
  std::vector<std::string> fixed;
  for (Dimension& dimension : dimensions) {
    for (const PivotEntry& entry : entries) {
      const std::string& value = entry.*dimension.member;
      if (dimension.positions.try_emplace(value, dimension.values.size()).second)
        dimension.values.push_back(value);
    }
    if (dimension.name == across) {
      columns = &dimension;
    } else if (dimension.values.size() != 1) {
      down.push_back(&dimension);
    } else if (dimension.values[0] != "default") {
      fixed.push_back(dimension.name + " " + dimension.values[0]);
    }
  }
  std::map<std::vector<std::size_t>, std::vector<TableCell>> rows;
  for (const PivotEntry& entry : entries) {
    std::vector<std::size_t> key;
    for (const Dimension* dimension : down)
      key.push_back(dimension->positions.at(entry.*dimension->member));
    rows.try_emplace(key, columns->values.size())
        .first->second[columns->positions.at(entry.*columns->member)] = entry.cell;
  }

  Table table{.caption = fixed.empty() ? caption
                                       : fmt::format("{} For {}.", caption, fmt::join(fixed, ", ")),
              .label_columns = down.size()};
  for (const Dimension* dimension : down) table.header.push_back(dimension->name);
  table.header.insert(table.header.end(), columns->values.begin(), columns->values.end());
  std::vector<std::size_t> above;
  for (const auto& [key, cells] : rows) {
    auto& row = table.rows.emplace_back();
    bool repeats = !above.empty();
    for (std::size_t d = 0; d < down.size(); ++d) {
      repeats = repeats && key[d] == above[d];
      row.push_back({repeats ? "" : down[d]->values[key[d]]});
    }
    row.insert(row.end(), cells.begin(), cells.end());
    above = key;
  }
  return table;
}

}  // namespace hdsim
