#pragma once

// Small seeded studies in which hdsim's features meet at random. The methods and their options come
// from the registry, and any other feature joins by an entry in kStudyFeatures.

#include <optional>
#include <string>
#include <vector>

#include "tests/support/fixtures.h"

namespace hdsim {

struct RandomStudy {
  /// The same seed with other names gives the same study, but for the names of its columns.
  explicit RandomStudy(int seed, bool with_other_names = false);

  /// Writes the files that the study reads, and runs it into the folder `out`.
  [[nodiscard]] Summary run(const Scratch& scratch, const std::string& out = "out") const;

  [[nodiscard]] std::vector<Value>& methods() { return document.entry("method").items; }
  [[nodiscard]] const std::vector<Value>& methods() const { return document.find("method")->items; }
  /// Adds a method that suits the data, with random options.
  void add_method(const std::string& label, const std::string& name, Seed seed);
  /// The built-in methods that can fit the data.
  [[nodiscard]] std::vector<std::string> suitable_methods() const;

  Value document{};
  /// The predictors' names, without any exposure, cluster or weight.
  std::vector<std::string> columns{};
  /// Empty for a graph.
  std::optional<Family> family = Family::gaussian;
  /// The text of the design's file, if it has one.
  std::string design{};
  /// That file has a last column of weights, which every method is given.
  bool weighted = false;
};

}  // namespace hdsim
