#include "scenarios/files/row_columns.h"

#include <algorithm>
#include <map>

#include "scenarios/files/method_columns.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {

std::vector<std::string> code_label_columns(RawTable& table, const DataFileOptions& options,
                                            std::vector<Role>& roles) {
  const std::vector<bool> labels = find_method_columns(options.methods, table.names).labels;
  std::vector<std::string> coded;
  for (Index j = 0; j < std::ssize(roles); ++j) {
    if (!labels[j]) continue;
    // A study's other methods may want the indicators, which tell the rows apart just as well.
    const auto as_labels = [&](const Value& method) -> bool {
      return find_method_columns({method}, table.names).labels[j];
    };
    if (roles[j] == Role::categorical && std::ranges::all_of(options.methods, as_labels))
      roles[j] = Role::predictor;
    if (roles[j] != Role::predictor || !table.texts.contains(j)) continue;
    const std::vector<std::string> cells = column_texts(table, j);
    std::map<std::string, Index> codes;
    for (Index row = 0; row < std::ssize(cells); ++row) {
      if (!cells[row].empty())
        table.values(row, j) =
            static_cast<double>(codes.try_emplace(cells[row], std::ssize(codes) + 1).first->second);
    }
    table.texts.erase(j);
    coded.push_back(table.names[j]);
  }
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
