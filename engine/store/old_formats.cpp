#include "engine/store/old_formats.h"

#include <cmath>

#include "support/values/text.h"

namespace hdsim {
namespace {

double number_in(const Value& table, std::string_view key) {
  const Value* given = table.find(key);
  return given != nullptr && given->is_numeric() ? given->number : kMissing;
}

// A store does not hold the data's names, so a column's number stands for its usual name.
std::vector<std::string> column_names_in(const Value& list) {
  std::vector<std::string> names;
  for (const Value& item : list.as_list()) {
    if (item.is_numeric()) {
      names.push_back("x" + std::to_string(std::lround(item.number)));
      continue;
    }
    names.push_back(item.text);
    if (item.text.find(',') == std::string::npos) continue;
    for (const std::string& part : split(item.text, ',')) names.push_back(part);
  }
  return names;
}

}  // namespace

void infer_traits_from_options(Series& series) {
  const Value& method = *series.definition.find("method");
  const Value& data = *series.definition.find("data");
  MethodTraits& traits = series.traits;
  if (const Value* given = method.find("confidence")) traits.confidence = given->number;
  if (const Value* given = method.find("adjustment")) traits.adjustment = given->plain();
  if (const Value* given = method.find("forced")) traits.forced = column_names_in(*given);
  if (const Value* given = method.find("offset")) traits.offset = column_names_in(*given);
  traits.some_columns = method.find("terms") != nullptr || method.find("subvector") != nullptr;
  traits.all_columns = data.find("p") != nullptr
                           ? number_in(data, "p")
                           : std::round(number_in(data, "n") * number_in(data, "p_over_n"));
}

}  // namespace hdsim
