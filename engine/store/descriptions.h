#pragma once

// The words that an outline keeps for its data and its methods.

#include <string>
#include <vector>

#include "engine/store/outline.h"
#include "scenarios/generators/generator.h"

namespace hdsim {

/// Describes the tables of a study with each swept key at all its values, so that a sweep is
/// described once.
class StudyDescriber {
 public:
  /// `swept` has each cell's values of the keys.
  StudyDescriber(std::vector<std::string> keys, const std::vector<std::vector<std::string>>& swept);

  [[nodiscard]] DataFacts data_facts(const Value& table, const GeneratorDetails& details,
                                     const std::string& key, std::int64_t study_seed) const;
  /// What follows a method's name in brackets: its source, and its options but the technical ones.
  [[nodiscard]] std::string method_words(Value table, const std::string& source,
                                         const std::vector<std::string>& technical_keys) const;

 private:
  [[nodiscard]] Value with_swept_values(Value table, bool is_data) const;

  std::vector<std::string> keys_;
  std::vector<std::string> values_;  // Of each key, in words.
};

}  // namespace hdsim
