#include "engine/store/descriptions.h"

#include <algorithm>
#include <set>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "scenarios/generators/description.h"
#include "support/values/text.h"

namespace hdsim {

StudyDescriber::StudyDescriber(std::vector<std::string> keys,
                               const std::vector<std::vector<std::string>>& swept)
    : keys_(std::move(keys)) {
  constexpr std::size_t kMostListed = 25;
  for (std::size_t k = 0; k < keys_.size(); ++k) {
    std::vector<std::string> values;
    std::set<std::string_view> seen;
    for (const std::vector<std::string>& cell : swept) {
      if (seen.insert(cell[k]).second) values.push_back(cell[k]);
    }
    values_.push_back(
        values.size() <= kMostListed
            ? listed(values, "or")
            : fmt::format("{} to {} ({} values)", values.front(), values.back(), values.size()));
  }
}

Value StudyDescriber::with_swept_values(Value table, bool is_data) const {
  for (std::size_t k = 0; k < keys_.size(); ++k) {
    if (keys_[k].starts_with("data.") != is_data) continue;
    std::string path = keys_[k].substr(keys_[k].find('.') + 1);
    if (const Value* parameters = table.find("parameters");
        parameters != nullptr && parameters->find(path) != nullptr && table.find(path) == nullptr)
      path.insert(0, "parameters.");
    const bool held = std::ranges::any_of(flatten(table), [&](const auto& leaf) {
      return leaf.first == path || leaf.first.starts_with(path + ".");
    });
    if (held) table.set_path(path, Value::of(values_[k]));
  }
  return table;
}

DataFacts StudyDescriber::data_facts(const Value& table, const GeneratorDetails& details,
                                     const std::string& key, std::int64_t study_seed) const {
  return {.identity = fmt::format("{:016x}", Seed().with(key).value()),
          .signals_named = details.signals_named,
          .runs_command = details.runs_command,
          .truth_seed = details.draws_truth_once
                            ? std::optional(details.truth_seed.value_or(study_seed))
                            : std::nullopt,
          .truth_statement = details.truth_statement,
          .description = describe_data(with_swept_values(table, true), details)};
}

std::string StudyDescriber::method_words(Value table, const std::string& source,
                                         const std::vector<std::string>& technical_keys) const {
  table.erase("name");
  for (const std::string& key : technical_keys) table.erase(key);
  std::vector<std::string> options;
  for (const auto& [key, value] : flatten(with_swept_values(std::move(table), false))) {
    options.push_back(replace_all(replace_all(key, "parameters.", ""), "_", " ") + " = " +
                      shortened(value.plain(), 60));
  }
  return fmt::format("{}{}{}", source, source.empty() || options.empty() ? "" : "; ",
                     fmt::join(options, ", "));
}

}  // namespace hdsim
