#include "engine/store/old_formats.h"

#include <cmath>

#include "engine/store/descriptions.h"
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

// These are all the keys that drew on the truth's seed in the releases that wrote such stores.
bool draws_truth_once(const Value& table) {
  const auto inner = [&](std::string_view outer, std::string_view key) {
    return table.find(outer) != nullptr ? table.find(outer)->find(key) : nullptr;
  };
  const auto says = [](const Value* value, std::string_view word) {
    return value != nullptr && value->plain() == word;
  };
  const auto has_items = [](const Value* value) {
    return value != nullptr && !value->items.empty();
  };
  const bool planted_once = !says(inner("coefficients", "redraw"), "true") &&
                            (says(inner("coefficients", "placement"), "random") ||
                             says(inner("coefficients", "signs"), "random") ||
                             has_items(inner("coefficients", "uniform")));
  return planted_once || has_items(inner("coefficients", "drawn")) ||
         says(inner("graph", "redraw"), "false") || says(table.find("fixed_x"), "true") ||
         says(inner("covariance", "kind"), "factor") || has_items(inner("margins", "frequency"));
}

constexpr const char* kOldROrigin = "an R function";

GeneratorDetails details_from_keys(const Value& definition) {
  const Value& data = *definition.find("data");
  const Value* coefficients = data.find("coefficients");
  const Value* generator = data.find("generator");
  const bool from_r = generator != nullptr && generator->text == "r";
  const bool planted = coefficients != nullptr && (coefficients->find("count") != nullptr ||
                                                   coefficients->find("decay") != nullptr);
  GeneratorDetails details{.runs_command = from_r || data.find("command") != nullptr,
                           .draws_truth_once = draws_truth_once(data)};
  details.signals_named = !planted && !details.runs_command && generator == nullptr;
  if (const Value* truth = definition.find("truth")) details.truth_statement = truth->text;
  if (const Value* pinned = data.find("truth_seed")) details.truth_seed = pinned->integer;
  if (from_r) {
    details.origin = kOldROrigin;
    details.technical_keys = {"code", "uses"};
  }
  return details;
}

}  // namespace

void infer_facts_from_keys(Outline& outline) {
  std::vector<std::vector<std::string>> swept;
  for (const CellOutline& cell : outline.cells) swept.push_back(cell.swept);
  const StudyDescriber describer(outline.swept_keys, swept);
  for (CellOutline& cell : outline.cells) {
    const Value& definition = cell.series.at(0).definition;
    const Value& data = *definition.find("data");
    cell.facts = describer.data_facts(data, details_from_keys(definition), data.inline_toml(),
                                      outline.settings.seed);
    for (Series& series : cell.series) {
      infer_traits_from_options(series);
      std::vector<std::string> technical{"folder", "share_nodewise"};
      if (series.method == "r") technical.insert(technical.end(), {"code", "uses"});
      series.traits.description = describer.method_words(
          *series.definition.find("method"),
          series.method == "r" ? kOldROrigin : series.traits.citation, technical);
    }
  }
}

}  // namespace hdsim
