#include "scenarios/files/row_columns.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "scenarios/files/method_columns.h"
#include "support/base/note.h"
#include "support/base/require.h"
#include "support/values/options.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// Signs and inner points stay, since A+ is not A-, and 1.11 is not 11.1.
std::string bare_label(const std::string& label) {
  std::string bare = lower_case(label);
  std::erase(bare, ' ');
  if (bare.ends_with('.')) bare.pop_back();
  return bare;
}

// A slip in typing a label would silently make a group of its own.
void warn_of_stray_label(const RawTable& table, Index column, const std::vector<std::string>& cells,
                         std::vector<std::string>& notes) {
  constexpr std::size_t kRowsOfLargeGroup = 5;
  std::map<std::string, Index> counts;
  std::map<std::string, std::string> commonest;
  for (const std::string& cell : cells) ++counts[cell];
  counts.erase("");
  for (const auto& [label, count] : counts) {
    std::string& usual = commonest.try_emplace(bare_label(label), label).first->second;
    if (count > counts.at(usual)) usual = label;
  }
  const bool one_alone =
      cells.size() >= kRowsOfLargeGroup * counts.size() &&
      std::ranges::count_if(counts, [](const auto& entry) { return entry.second == 1; }) == 1;
  for (Index row = 0; row < std::ssize(cells); ++row) {
    const std::string& label = cells[row];
    if (label.empty()) continue;
    const std::string& usual = commonest.at(bare_label(label));
    if (usual == label && !(one_alone && counts.at(label) == 1)) continue;
    notes.push_back(
        Note::warning(fmt::format("{}, column '{}': '{}' {}; if that is a slip, correct it",
                                  table.where(row), table.names[column], shortened(label, 40),
                                  usual == label
                                      ? "is in no other row, and so is a group of its own"
                                      : fmt::format("and '{}' are taken as two groups",
                                                    shortened(usual, 40))))
            .line());
    return;
  }
}

// A column of text is about to be refused, and a misspelt option is the likelier cause.
void refuse_unknown_labels(const RawTable& table, const MethodColumns& used,
                           const std::vector<Role>& roles) {
  const bool has_text = std::ranges::any_of(
      table.texts, [&](const auto& entry) { return roles[entry.first] == Role::predictor; });
  if (!has_text || used.unknown_labels.empty()) return;
  refuse("{} has no column '{}' for the strata or clusters; the nearest name is '{}'", table.source,
         used.unknown_labels[0], shortened(nearest(used.unknown_labels[0], table.names), 40));
}

}  // namespace

std::vector<std::string> code_label_columns(RawTable& table, const DataFileOptions& options,
                                            std::vector<Role>& roles,
                                            std::vector<std::string>& notes) {
  const MethodColumns used = find_method_columns(options.methods, table.names);
  std::vector<std::string> coded;
  for (Index j = 0; j < std::ssize(roles); ++j) {
    if (!used.labels[j]) continue;
    // A study's other methods may want the indicators, which tell the rows apart just as well.
    const auto as_labels = [&](const Value& method) -> bool {
      return find_method_columns({method}, table.names).labels[j];
    };
    if (roles[j] == Role::categorical && std::ranges::all_of(options.methods, as_labels))
      roles[j] = Role::predictor;
    if (roles[j] != Role::predictor || !table.texts.contains(j)) continue;
    const std::vector<std::string> cells = column_texts(table, j);
    warn_of_stray_label(table, j, cells, notes);
    std::map<std::string, Index> codes;
    for (Index row = 0; row < std::ssize(cells); ++row) {
      if (!cells[row].empty())
        table.values(row, j) =
            static_cast<double>(codes.try_emplace(cells[row], std::ssize(codes) + 1).first->second);
    }
    table.texts.erase(j);
    coded.push_back(table.names[j]);
  }
  refuse_unknown_labels(table, used, roles);
  return coded;
}

void refuse_bad_weights(const RawTable& table, const DataFileOptions& options,
                        const std::vector<Role>& roles) {
  const std::vector<bool> weights = find_method_columns(options.methods, table.names).weights;
  for (Index j = 0; j < std::ssize(roles); ++j) {
    if (!weights[j] || roles[j] != Role::predictor) continue;
    for (Index row = 0; row < table.values.rows(); ++row) {
      if (table.values(row, j) >= 0 || table.cell(row, j).empty()) continue;
      refuse("{}, column '{}': the weight is '{}', but must be a number, 0 or more",
             table.where(row), table.names[j], shortened(table.cell(row, j), 40));
    }
  }
}

}  // namespace hdsim
