#pragma once

#include <string>

#include <fmt/format.h>

#include "scenarios/generators/scenario.h"

namespace hdsim {

/// The first replicate of a [data] table.
inline Dataset benchmark_data(const std::string& table) {
  FileCache files;
  return Scenario(parse_toml(table, "benchmark"), {Seed(1), &files}).generate(1).data;
}

inline Dataset ar1_data(std::string_view family, Index n, Index p, double rho,
                        std::string_view rest) {
  return benchmark_data(
      fmt::format("family = '{}'\nn = {}\np = {}\ncovariance = {{ kind = 'ar1', rho = {} }}\n{}",
                  family, n, p, rho, rest));
}

/// 100 x 1000 with the signals of the LOCO tables. The Gaussian one is the yardstick's.
inline Dataset path_data(Family family) {
  if (family == Family::poisson)
    return ar1_data("poisson", 100, 1000, 0.5, "coefficients = { at = [2, 3], values = 1 }");
  return ar1_data(family == Family::gaussian ? "gaussian" : "binomial", 100, 1000, 0.5,
                  "coefficients = { at = [2, 3, 4, 5, 6, 7, 8, 9, 10], values = 1 }");
}

inline Dataset graph_data() {
  return benchmark_data(
      "family = 'gaussian-graphical'\nn = 100\np = 50\ngraph = { kind = 'banded' }");
}

}  // namespace hdsim
