#pragma once

// Data with survival times, weights and clusters, made without the file reader or the generators.

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "methods/core/dataset.h"
#include "methods/core/family_names.h"
#include "methods/core/random.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {

/// Replaces the response by exponential times with this log hazard, about a quarter of them
/// censored.
inline Dataset with_survival_times(Dataset data, const Vector& predictor, Index replicate) {
  Random random(Seed(replicate).with("times"));
  data.family = Family::cox;
  data.events.resize(data.y.size());
  for (Index i = 0; i < data.y.size(); ++i) {
    const double event = random.gamma(1) * std::exp(-predictor[i]);
    const double censored = 4 * random.gamma(1);
    data.y[i] = std::min(event, censored);
    data.events[i] = event <= censored ? 1 : 0;
  }
  return data;
}

/// As `simulated`, for the family cox too.
inline Dataset drawn(Family family, Index n, Index p, Index replicate = 1) {
  if (family != Family::cox) return simulated(family, n, p, replicate);
  const Dataset data = simulated(Family::gaussian, n, p, replicate);
  Vector predictor = 0.9 * data.x.col(0);
  if (p >= 3) predictor -= 0.7 * data.x.col(2);
  return with_survival_times(data, predictor, replicate);
}

/// Sampling weights between 1 and 3.
inline Dataset with_weights(Dataset data) {
  Random random(Seed(1).with("weights"));
  data.weights.resize(data.rows());
  for (double& weight : data.weights) weight = 1 + 2 * random.uniform();
  return data;
}

/// Clusters whose rows are not neighbours, and whose labels have gaps.
inline Dataset with_clusters(Dataset data, Index count) {
  for (Index i = 0; i < data.rows(); ++i) data.clusters.push_back(7 * (i % count) - 20);
  return data;
}

/// A reference input, with the columns that the `case` of a row of results uses.
inline Dataset reference_case(const std::string& file, Family family, const std::string& used) {
  static std::map<std::string, std::vector<CsvRow>> files;
  if (!files.contains(file)) files[file] = reference_rows(file + ".csv");
  const std::vector<CsvRow>& rows = files[file];
  const auto column = [&](const std::string& name) {
    Vector values(std::ssize(rows));
    for (Index i = 0; i < values.size(); ++i) values[i] = number(rows[i], name);
    return values;
  };
  Matrix x(std::ssize(rows), rows[0].contains("x150") ? 150 : 20);
  for (Index j = 0; j < x.cols(); ++j) x.col(j) = column("x" + std::to_string(j + 1));
  Dataset data = dataset_of(x, column(family == Family::cox ? "time" : "y"), family);
  if (family == Family::cox) data.events = column("status");
  const bool both = used == "both" || used == "all";
  if (both || used == "weights") data.weights = column("weight");
  if (used == "all") data.offset = column("shift");
  for (const CsvRow& row : rows) {
    if (both || used == "clusters") data.clusters.push_back(std::stol(row.at("cluster")));
    if (used == "all" || used == "strata") data.strata.push_back(row.at("stratum")[0]);
  }
  return data;
}

/// Calls `check` for each run of a reference file's rows that agree in `keys`, with their data.
inline void for_each_case(
    const std::string& file, const std::vector<std::string>& keys,
    const std::function<void(const Dataset&, const std::vector<CsvRow>&)>& check) {
  std::map<std::string, std::vector<CsvRow>> cases;
  for (const CsvRow& row : reference_rows(file)) {
    std::string label;
    for (const std::string& key : keys) label += row.at(key) + " ";
    cases[label].push_back(row);
  }
  for (const auto& [label, rows] : cases) {
    INFO(label);
    const CsvRow& first = rows[0];
    const std::string used = first.contains("case") ? first.at("case") : "weights";
    const bool cox = first.contains("ties");
    Dataset data = cox ? reference_case(first.at("data"), Family::cox, used)
                       : reference_case("weighted-" + first.at("family"),
                                        *family_named(first.at("family")), used);
    if (cox && first.at("ties") == "breslow") data.ties = Ties::breslow;
    check(data, rows);
  }
}

/// Compares a field of each row's term with a column of the reference.
inline void expect_reference(const Result& result, Field field, const std::vector<CsvRow>& rows,
                             const std::string& column, double margin) {
  for (const CsvRow& row : rows) {
    CAPTURE(row.at("term"), column);
    REQUIRE(value_of(result, row.at("term"), field) == near(number(row, column), margin));
  }
}

}  // namespace hdsim
