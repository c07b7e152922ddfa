#pragma once

#include <string>
#include <vector>

#include "engine/registry/method_entry.h"
#include "engine/registry/scorer.h"

namespace hdsim {

/// The methods and generators that studies and fits can name. A program may add its own.
class Registry {
 public:
  /// The methods and generators that come with hdsim.
  static Registry built_in();

  /// Each throws InputError if the name is taken.
  void add(MethodEntry method);
  void add(GeneratorEntry generator);
  void add(ScorerEntry scorer) { scorers_.push_back(std::move(scorer)); }

  [[nodiscard]] const std::vector<MethodEntry>& methods() const { return methods_; }
  [[nodiscard]] const std::vector<GeneratorEntry>& generators() const { return generators_; }

  /// Throws InputError, with the nearest name, if there is no such method.
  [[nodiscard]] const MethodEntry& method(const std::string& name) const;
  [[nodiscard]] bool has_option(const std::string& name, const std::string& key) const;

  /// False if the table names a method, or gives `families`, that cannot fit this response, or if
  /// it gives weights or clusters to a method that does not take them.
  [[nodiscard]] bool fits_family(const Value& table, const DataShape& shape) const;

  /// Reads a [[method]] table, and refuses anything that would fail on every data set of this
  /// shape.
  [[nodiscard]] Method configure(const Value& table, const MethodContext& context) const;

  /// What the method declares, and what the options in its table decide. `configure` must have
  /// accepted the table, and returned `configured`.
  [[nodiscard]] MethodTraits traits(const Value& table, const Method& configured,
                                    const DataShape& shape) const;

  /// The table with only its name and the options that name columns, for the reader of data files.
  [[nodiscard]] Value column_options(const Value& table) const;
  /// Reads a [[measure]] table.
  [[nodiscard]] Scorer configure_measure(Options table, const MethodContext& context) const;

 private:
  [[nodiscard]] std::vector<std::string> method_names() const;

  std::vector<MethodEntry> methods_;
  std::vector<GeneratorEntry> generators_;
  std::vector<ScorerEntry> scorers_;
};

}  // namespace hdsim
