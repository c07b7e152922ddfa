#include "reports/study/pivot.h"

#include <array>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/base/ordering.h"

namespace hdsim {
namespace {

struct Dimension {
  std::string name;
  std::string heading;
  std::string PivotEntry::*member;
  std::vector<std::string> values{};
  std::map<std::string, std::size_t> positions{};
};

}  // namespace

Table pivot(const std::vector<PivotEntry>& entries, const std::string& across,
            const std::string& caption) {
  std::array<Dimension, 4> dimensions{{{"setting", "Setting", &PivotEntry::setting},
                                       {"method", "Method", &PivotEntry::method},
                                       {"term", "Term", &PivotEntry::term},
                                       {"measure", "Measure", &PivotEntry::measure}}};
  const Dimension* columns = dimensions.data();
  std::vector<const Dimension*> down;
  std::vector<std::string> fixed;
  for (Dimension& dimension : dimensions) {
    std::vector<const PivotEntry*> ordered;
    for (const PivotEntry& entry : entries) ordered.push_back(&entry);
    std::ranges::stable_sort(ordered, {}, [&](const PivotEntry* entry) {
      return dimension.name == "setting"  ? entry->order.first
             : dimension.name == "method" ? entry->order.second
                                          : 0;
    });
    for (const PivotEntry* entry : ordered) {
      const std::string& value = entry->*dimension.member;
      if (dimension.positions.try_emplace(value, dimension.values.size()).second)
        dimension.values.push_back(value);
    }
    if (dimension.name == across) {
      columns = &dimension;
    } else if (dimension.values.size() != 1) {
      down.push_back(&dimension);
    } else if (!dimension.values[0].empty()) {
      fixed.push_back(fmt::format(" {}: {}.", dimension.heading, dimension.values[0]));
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

  Table table{.caption = fmt::format("{}{}", caption, fmt::join(fixed, "")),
              .label_columns = down.size()};
  for (const Dimension* dimension : down) table.header.push_back(dimension->heading);
  for (const std::string& value : columns->values)
    table.header.push_back(value.empty() ? "Value" : value);
  for (const auto& [key, cells] : rows) {
    auto& row = table.rows.emplace_back();
    for (std::size_t d = 0; d < down.size(); ++d) row.push_back({down[d]->values[key[d]]});
    row.insert(row.end(), cells.begin(), cells.end());
  }
  return table;
}

}  // namespace hdsim
