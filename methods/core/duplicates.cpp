#include "methods/core/duplicates.h"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/core/random.h"
#include "methods/data/design.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/kernels/kernels.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// The root mean square gap between two standardised copies. Rounding a column of SD 1 to two
// decimals gives 0.003; the correlation is then above 0.99998.
constexpr double kCopyGap = 0.005;
constexpr Index kProbes = 4;
// This keeps the search linear in the number of columns. It binds only past about 100,000 of them.
constexpr Index kMostNeighbours = 2000;
// The search for combinations takes about n p^2 operations, and is skipped past a second's worth.
constexpr double kMostCombinationWork = 1e10;

// With a handful of rows, unrelated columns come within kCopyGap of each other by chance.
double copy_gap(Index rows) { return rows >= 10 ? kCopyGap : 1e-9; }

// Copies have nearly equal products, up to sign, with any random vector. So only neighbours in the
// order of one such product are candidates, and three more products dismiss most of those.
std::vector<Indices> copy_groups(const Columns& x, double gap) {
  const double root_n = std::sqrt(static_cast<double>(x.rows()));
  Random random(Seed().with("probes"));
  Matrix probes(x.rows(), kProbes);
  for (double& value : probes.reshaped()) value = random.normal() / root_n;
  Eigen::Array<double, kProbes, Eigen::Dynamic> products(kProbes, x.count());
  std::vector<double> keys(x.count());
  for (Index j = 0; j < x.count(); ++j) {
    check_cancelled();
    const Vector column = standardised_column(x, j);
    for (Index k = 0; k < kProbes; ++k) products(k, j) = std::abs(probes.col(k).dot(column));
    keys[j] = products(0, j);
  }
  const Indices order = largest(keys, x.count());
  products = products(Eigen::indexing::all, order).eval();
  std::vector<bool> grouped(order.size());
  std::vector<Indices> groups;
  for (Index a = 0; a < std::ssize(order); ++a) {
    Indices group{order[a]};
    const Index end = std::min(std::ssize(order), a + kMostNeighbours);
    for (Index b = a + 1; !grouped[a] && b < end && products(0, a) - products(0, b) <= 4 * gap;
         ++b) {
      if (grouped[b] || ((products.col(a) - products.col(b)).abs() > 4 * gap).any()) continue;
      const Vector own = standardised_column(x, order[a]);
      const Vector other = standardised_column(x, order[b]);
      if (std::min((own - other).norm(), (own + other).norm()) > gap * root_n) continue;
      grouped[b] = true;
      group.push_back(order[b]);
    }
    std::sort(group.begin(), group.end());
    if (group.size() > 1) groups.push_back(std::move(group));
  }
  std::sort(groups.begin(), groups.end());
  return groups;
}

// Each group is the columns of one exact linear dependence, such as indicators of every level.
std::vector<Indices> combination_groups(const Columns& x, const std::vector<Indices>& copies) {
  const auto n = static_cast<double>(x.rows());
  const auto p = static_cast<double>(x.count());
  if (n <= p + 10 || n * p * p > kMostCombinationWork) return {};
  Matrix standard = standardised(x);
  for (const Indices& group : copies) {
    for (std::size_t k = 1; k < group.size(); ++k) standard.col(group[k]).setZero();
  }
  const Matrix correlation = cross_product(standard, standard) / n;
  InverseFactor factor;
  Indices basis;
  std::vector<Indices> groups;
  for (Index j = 0; j < x.count(); ++j) {
    if (correlation(j, j) == 0) continue;
    Vector cross = correlation.col(j)(basis);
    if (factor.append(cross.data(), 1, 1e-9)) {
      basis.push_back(j);
      continue;
    }
    factor.solve(cross.data(), cross.data());
    Indices& group = groups.emplace_back();
    for (Index k = 0; k < cross.size(); ++k) {
      if (std::abs(cross[k]) > 1e-3) group.push_back(basis[k]);
    }
    group.push_back(j);
  }
  return groups;
}

void flag_groups(const Dataset& data, const std::vector<Indices>& groups, std::string_view what,
                 std::string_view joiner, Result& result) {
  constexpr std::size_t kMostNamed = 10;
  if (groups.empty()) return;
  std::vector<bool> duplicate(data.column_count());
  std::vector<std::string> named;
  for (const Indices& group : groups) {
    std::vector<std::string> names;
    for (const Index j : group) {
      duplicate[j] = true;
      if (names.size() < kMostNamed) names.push_back(data.names[j]);
    }
    if (named.size() < kMostNamed) named.push_back(fmt::format("{}", fmt::join(names, joiner)));
  }
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    const bool edge = term.kind == TermKind::edge;
    if ((term.kind == TermKind::column || edge) && term.first >= 0 &&
        (duplicate[term.first] || (edge && duplicate[term.second])))
      result.flag(row, Flag::duplicate);
  }
  result.warn(fmt::format("{}: {}{}", what, fmt::join(named, "; "),
                          groups.size() > kMostNamed ? "; ..." : ""));
}

}  // namespace

// No regression can estimate two columns that are this close.
std::vector<Indices> identical_columns(const Columns& x) { return copy_groups(x, 1e-6); }

void flag_duplicate_columns(const Dataset& data, Result& result) {
  const std::vector<Indices> copies = copy_groups(*data.predictors(), copy_gap(data.rows()));
  flag_groups(data, copies,
              "keep one of each set of columns that are identical but for their units", " = ",
              result);
  flag_groups(data, combination_groups(*data.predictors(), copies),
              "leave out one of each set of columns in which one is a combination of the rest",
              ", ", result);
}

}  // namespace hdsim
