#include "scenarios/generators/departures.h"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/base/ordering.h"

namespace hdsim {

Vector standard_scores(const Vector& values) {
  if (values.minCoeff() == values.maxCoeff()) return Vector::Zero(values.size());
  const Vector centred = values.array() - values.mean();
  return centred * (std::sqrt(static_cast<double>(values.size())) / centred.norm());
}

Departures::Departures(Options& data, const std::vector<std::string>& names,
                       const Indices& offset) {
  for (const std::string_view key : {"interaction", "square"}) {
    for (Options& table : data.tables(key)) {
      table.required("at");
      const Indices at = table.columns("at", names);
      const double value = table.number("value").value_or(1);
      table.finish();
      if (key == "interaction" && at.size() < 2) table.fail("at", "give two columns or more");
      if (value == 0) continue;
      if (key == "interaction") products_.push_back({at, value});
      for (const Index j : key == "square" ? at : Indices()) products_.push_back({{j, j}, value});
    }
  }
  for (const auto& [columns, value] : products_)
    key_ += fmt::format("; product {} {}", fmt::join(columns, " "), value);
  if (std::optional<Options> table = data.table("confounder")) read_confounder(*table, names);
  for (const Index j : columns()) {
    if (contains(offset, j))
      data.fail("offset",
                fmt::format("{} is the offset, so no interaction, square or confounder may use it",
                            names[j]));
  }
}

void Departures::read_confounder(Options& table, const std::vector<std::string>& names) {
  table.required("at");
  const Product confounder{table.columns("at", names), table.number("value").value_or(1)};
  confounder_rho_ = table.number("rho", Range::closed(-1, 1)).value_or(0.5);
  table.finish();
  if (confounder.columns.empty()) table.fail("at", "give one column or more");
  if (confounder.value == 0) return;
  confounder_ = confounder;
  key_ += fmt::format("; confounder {} {} {}", fmt::join(confounder.columns, " "), confounder.value,
                      confounder_rho_);
}

void Departures::add(const ColumnOf& column, Random& random, Vector& predictor) const {
  for (const auto& [columns, value] : products_) {
    Vector product = Vector::Constant(predictor.size(), value);
    for (const Index j : columns) product.array() *= column(j).array();
    predictor += product;
  }
  if (confounder_.columns.empty()) return;
  // The confounder is built from the columns, so that they keep their own distribution.
  Vector sum = Vector::Zero(predictor.size());
  for (const Index j : confounder_.columns) sum += standard_scores(column(j));
  Vector hidden = confounder_rho_ * standard_scores(sum);
  for (double& value : hidden)
    value += std::sqrt(1 - confounder_rho_ * confounder_rho_) * random.normal();
  predictor += confounder_.value * hidden;
}

void Departures::qualify(Truth& truth) const {
  if (!key_.empty()) truth.intercept = kMissing;
  for (const Product& product : products_) {
    truth.sizes_known = false;
    for (const Index j : product.columns) {
      if (truth.coefficients[j] == 0) truth.coefficients[j] = kMissing;
    }
  }
}

Indices Departures::columns() const {
  Indices all = confounder_.columns;
  for (const Product& product : products_)
    all.insert(all.end(), product.columns.begin(), product.columns.end());
  return all;
}

std::vector<std::string> Departures::statements() const {
  std::vector<std::string> found;
  if (!products_.empty()) {
    found.emplace_back(
        "The response depends on an interaction or a square that the fitted model lacks. Columns "
        "with a linear coefficient are signals, but no one number is their effect, so their bias "
        "and coverage are withheld. Columns with no effect at all are noise, with the true value "
        "0. A column that acts only through an interaction or a square counts as neither.");
  }
  if (!confounder_.columns.empty()) {
    found.emplace_back(
        "A hidden confounder acts on the response. The truth is each column's direct effect, so "
        "bias includes the confounding, and finding a column that is only confounded is false.");
  }
  return found;
}

}  // namespace hdsim
