#pragma once

#include <map>
#include <string>
#include <vector>

#include "methods/core/seed.h"
#include "support/values/options.h"

namespace hdsim {

/// Coefficients that are given by their number and size, and not by their columns.
class Planting {
 public:
  /// Whether the table "coefficients" asks for them. A file's column may be called "count".
  static bool is_asked(const Value& table, const std::vector<std::string>& names);

  /// `taken` are the columns that may not get one.
  Planting(Options& table, const std::vector<std::string>& names, const Indices& taken);

  /// The columns depend only on the seed and their number, so a sweep over strength keeps them.
  [[nodiscard]] std::map<Index, double> draw(Seed seed) const;

  [[nodiscard]] bool redrawn() const { return redrawn_; }
  /// Whether `draw` depends on its seed.
  [[nodiscard]] bool is_random() const {
    return placement_ == Placement::random || placement_ == Placement::adjacent ||
           signs_ == Signs::random || !uniform_.empty();
  }
  [[nodiscard]] std::string key() const;

 private:
  enum class Placement { first, even, random, adjacent };
  enum class Signs { given, alternating, random };

  void read_sizes(Options& table, Index count);

  Indices free_;
  Placement placement_ = Placement::first;
  Signs signs_ = Signs::given;
  /// One for each coefficient. With `uniform_`, they multiply its draws.
  std::vector<double> sizes_;
  std::vector<double> uniform_;
  bool redrawn_ = false;
};

}  // namespace hdsim
