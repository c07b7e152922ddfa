#pragma once

#include <memory>
#include <string>
#include <vector>

#include "scenarios/generators/built_in.h"
#include "scenarios/generators/file_cache.h"

namespace hdsim {

/// A study's [data] table, validated: its generator, and the seed of each replicate.
class Scenario {
 public:
  Scenario(const Value& table, const GeneratorContext& context,
           const std::vector<GeneratorEntry>& generators = built_in_generators());

  /// The key of this replicate's streams. Replicates count from 1.
  [[nodiscard]] Seed replicate_seed(Index replicate) const {
    return study_seed_.with(key_).with(replicate);
  }
  /// Throws InputError if the generator gives data of another shape than it promised.
  [[nodiscard]] Sample generate(Index replicate) const;
  /// The same, but predictors that every replicate shares are a view, which must not outlive this.
  [[nodiscard]] Sample generate_view(Index replicate) const;

  [[nodiscard]] const std::string& key() const { return key_; }
  [[nodiscard]] DataShape shape() const { return generator_->shape(); }
  [[nodiscard]] const GeneratorDetails& details() const { return details_; }
  [[nodiscard]] Index rows() const { return n_; }
  [[nodiscard]] Index columns() const { return p_; }
  [[nodiscard]] bool simulated() const { return simulated_; }

  /// What results call the columns, whatever a user's own generator calls them in one data set.
  [[nodiscard]] std::vector<std::string> stored_names() const;
  /// For a store whose results already call them x1, x2 and so on.
  void store_default_names() { stores_default_names_ = true; }
  [[nodiscard]] bool stores_default_names() const { return stores_default_names_; }

 private:
  Seed study_seed_;
  std::shared_ptr<const Generator> generator_;
  std::string key_;
  GeneratorDetails details_;
  Index n_ = 0;
  Index p_ = 0;
  bool simulated_ = true;
  bool has_response_ = true;
  Family family_ = Family::gaussian;
  bool stores_default_names_ = false;
};

}  // namespace hdsim
