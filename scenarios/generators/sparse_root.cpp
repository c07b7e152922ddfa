#include "scenarios/generators/sparse_root.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "methods/core/random.h"

namespace hdsim {
namespace {

using RootRow = std::vector<SparseRoot::Part>;

// The sum of products over the sources that both have. Each lists its sources in order.
double shared_weight(const RootRow& shorter, const RootRow& longer) {
  double sum = 0;
  for (const auto& [source, weight] : shorter) {
    const auto found = std::ranges::lower_bound(longer, source, {}, &SparseRoot::Part::source);
    if (found != longer.end() && found->source == source) sum += weight * found->weight;
  }
  return sum;
}

}  // namespace

Matrix SparseRoot::mix(const Matrix& normals) const {
  Matrix x = Matrix::Zero(normals.rows(), std::ssize(columns));
  for (Index j = 0; j < x.cols(); ++j) {
    for (const auto& [source, weight] : columns[j]) x.col(j) += weight * normals.col(source);
  }
  return x;
}

Vector SparseRoot::loadings(const Vector& weights) const {
  Vector loaded = Vector::Zero(sources);
  for (Index j = 0; j < weights.size(); ++j) {
    for (const auto& [source, weight] : columns[j]) loaded[source] += weights[j] * weight;
  }
  return loaded;
}

double SparseRoot::sd(Index column) const {
  return std::sqrt(shared_weight(columns[column], columns[column]));
}

SparseRoot factor_root(Options& table, Index p, Seed truth_seed) {
  const Index factors = table.integer("factors", 1, 1000).value_or(3);
  const double share = table.number("share", {0, 1, true, false}).value_or(0.5);
  SparseRoot root{.sources = factors + p,
                  .key = fmt::format("factor {} {} {}", factors, share, truth_seed.value())};
  Random random(truth_seed.with("loadings"));
  for (Index j = 0; j < p; ++j) {
    Vector direction(factors);
    for (double& value : direction) value = random.normal();
    direction *= std::sqrt(share) / direction.norm();
    RootRow& parts = root.columns.emplace_back();
    for (Index k = 0; k < factors; ++k) parts.push_back({k, direction[k]});
    parts.push_back({factors + j, std::sqrt(1 - share)});
  }
  return root;
}

// The precision is an AR(1) correlation, whose Cholesky factor has an inverse of two diagonals.
SparseRoot inverse_toeplitz_root(Options& table, Index p) {
  table.required("rho");
  const double rho = *table.number("rho", Range::open(-1, 1));
  const double scale = 1 / std::sqrt(1 - rho * rho);
  SparseRoot root{.sources = p, .key = fmt::format("inverse-toeplitz {}", rho)};
  for (Index j = 0; j < p; ++j) {
    RootRow& parts = root.columns.emplace_back();
    parts.push_back({j, j == 0 ? 1 : scale});
    if (j + 1 < p) parts.push_back({j + 1, -rho * scale});
  }
  return root;
}

// Cholesky's method, row by row. The factor keeps the band, and only the rows that wrap round fill.
SparseRoot circulant_root(Options& table, Index p) {
  // Smaller weights change no correlation, and would decay into slow subnormal numbers.
  constexpr double kNegligible = 1e-17;
  table.required("rho");
  const double rho = *table.number("rho", Range::open(-1, 1));
  const Index width = table.integer("width", 1, 200).value_or(5);
  SparseRoot root{.sources = p, .key = fmt::format("circulant {} {}", rho, width)};
  for (Index j = 0; j < p; ++j) {
    RootRow parts;
    for (Index k = j + width >= p ? 0 : std::max<Index>(j - width, 0); k < j; ++k) {
      const double entry = std::min(j - k, p - j + k) <= width ? rho : 0;
      const RootRow& earlier = root.columns[k];
      const double weight = (entry - shared_weight(earlier, parts)) / earlier.back().weight;
      if (std::abs(weight) > kNegligible) parts.push_back({k, weight});
    }
    const double own = 1 - shared_weight(parts, parts);
    if (own < 1e-10)
      table.fail("rho", fmt::format("with width = {} the correlation is not positive definite; "
                                    "take a rho nearer 0, or a smaller width",
                                    width));
    parts.push_back({j, std::sqrt(own)});
    root.columns.push_back(std::move(parts));
  }
  return root;
}

}  // namespace hdsim
