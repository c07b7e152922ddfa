#include "scenarios/files/cell_codes.h"

#include <algorithm>
#include <array>
#include <set>

#include "scenarios/files/columns.h"
#include "scenarios/files/layout.h"
#include "support/values/text.h"

namespace hdsim {

void apply_missing_codes(RawTable& table, Index column, const std::vector<std::string>& codes) {
  auto values = table.values.col(column);
  for (const std::string& code : codes) {
    if (const std::optional<double> number = parse_number(code))
      std::replace(values.begin(), values.end(), *number, kMissing);
  }
  const auto texts = table.texts.find(column);
  if (texts != table.texts.end() &&
      std::all_of(texts->second.begin(), texts->second.end(),
                  [](const auto& cell) { return is_missing_cell(cell.second); }))
    table.texts.erase(texts);
}

bool code_logical_column(RawTable& table, Index column) {
  if (!table.texts.contains(column) || !table.values.col(column).array().isNaN().all())
    return false;
  std::set<std::string> words;
  for (const auto& [row, text] : table.texts[column]) {
    if (!is_missing_cell(text)) words.insert(lower_case(text));
  }
  // Spreadsheets write these words in their user's language.
  constexpr std::array<std::pair<const char*, const char*>, 5> kWords = {{{"true", "false"},
                                                                          {"t", "f"},
                                                                          {"wahr", "falsch"},
                                                                          {"vrai", "faux"},
                                                                          {"verdadero", "falso"}}};
  for (const auto& [yes, no] : kWords) {
    // An F alone is more likely a sex, and a T alone a base.
    const std::size_t least = std::string_view(yes) == "t" ? 2 : 1;
    if (words.size() < least || words.count(yes) + words.count(no) != words.size()) continue;
    for (const auto& [row, text] : table.texts[column]) {
      if (!is_missing_cell(text)) table.values(row, column) = lower_case(text) == yes ? 1 : 0;
    }
    table.texts.erase(column);
    return true;
  }
  return false;
}

bool is_plink_table(const RawTable& table) {
  const auto is_family = [](const std::string& name) { return name == "FID" || name == "#FID"; };
  return table.names.size() >= 2 && ((is_family(table.corner) && table.names[0] == "IID") ||
                                     (is_family(table.names[0]) && table.names[1] == "IID"));
}

void name_plink_rows(RawTable& table) {
  const bool family_names_rows = table.names[0] == "IID";
  const std::vector<std::string> families =
      family_names_rows ? table.row_names : column_texts(table, 0);
  std::vector<std::string> names = column_texts(table, family_names_rows ? 0 : 1);
  if (std::set(names.begin(), names.end()).size() < names.size()) {
    for (std::size_t row = 0; row < names.size(); ++row) names[row].insert(0, families[row] + "_");
  }
  table.row_names = std::move(names);
  table.corner = "IID";
}

Index apply_plink_codes(RawTable& table, Index column) {
  auto values = table.values.col(column).array();
  const bool classes =
      (values.isNaN() || values == -9 || values == 0 || values == 1 || values == 2).all() &&
      (values == 2).any();
  Index count = 0;
  for (double& value : values) {
    if (value != -9 && (!classes || value != 0)) continue;
    value = kMissing;
    ++count;
  }
  return count;
}

}  // namespace hdsim
