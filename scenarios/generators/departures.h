#pragma once

#include <functional>
#include <string>
#include <vector>

#include "methods/core/random.h"
#include "scenarios/generators/generator.h"

namespace hdsim {

/// A column of the design, by its number.
using ColumnOf = std::function<Eigen::Ref<const Vector>(Index)>;

/// With mean 0 and variance 1 over its rows. A constant becomes 0.
Vector standard_scores(const Vector& values);

/// Parts of the true predictor that the fitted model lacks: interactions, squares and a hidden
/// confounder.
class Departures {
 public:
  Departures() = default;
  Departures(Options& data, const std::vector<std::string>& names, const Indices& offset);

  void add(const ColumnOf& column, Random& random, Vector& predictor) const;
  /// Withdraws what they leave without meaning.
  void qualify(Truth& truth) const;

  /// The columns that they involve, which may repeat. Empty if there is no departure.
  [[nodiscard]] Indices columns() const;
  [[nodiscard]] std::vector<std::string> statements() const;
  [[nodiscard]] const std::string& key() const { return key_; }

 private:
  struct Product {
    Indices columns{};
    double value = 0;
  };

  void read_confounder(Options& table, const std::vector<std::string>& names);

  std::vector<Product> products_;
  Product confounder_;
  double confounder_rho_ = 0;
  std::string key_;
};

}  // namespace hdsim
