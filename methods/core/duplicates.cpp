#include "methods/core/duplicates.h"

#include <bit>
#include <map>

#include <fmt/format.h>

#include "methods/core/seed.h"

namespace hdsim {
namespace {

std::vector<Indices> identical_groups(const Matrix& x) {
  std::map<std::uint64_t, Indices> by_hash;
  for (Index j = 0; j < x.cols(); ++j) {
    if (x.col(j).minCoeff() == x.col(j).maxCoeff()) continue;
    Seed hash;
    for (const double value : x.col(j)) hash = hash.with(std::bit_cast<std::uint64_t>(value + 0.0));
    Indices& group = by_hash[hash.value()];
    if (group.empty() || x.col(group[0]) == x.col(j)) group.push_back(j);
  }
  std::vector<Indices> groups;
  for (auto& [hash, group] : by_hash) {
    if (group.size() > 1) groups.push_back(std::move(group));
  }
  std::sort(groups.begin(), groups.end());
  return groups;
}

}  // namespace

void flag_duplicate_columns(const Dataset& data, Result& result) {
  constexpr std::size_t kMostNamed = 10;
  const std::vector<Indices> groups = identical_groups(data.x);
  if (groups.empty()) return;
  std::vector<bool> duplicate(data.x.cols());
  std::vector<std::string> named;
  for (const Indices& group : groups) {
    std::vector<std::string> names;
    for (const Index j : group) {
      duplicate[j] = true;
      if (names.size() < kMostNamed) names.push_back(data.names[j]);
    }
    if (named.size() < kMostNamed) named.push_back(fmt::format("{}", fmt::join(names, " = ")));
  }
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    if (term.kind == TermKind::column && term.first >= 0 && duplicate[term.first])
      result.flag(row, Flag::duplicate);
  }
  result.note(fmt::format("warning: identical columns: {}{}", fmt::join(named, "; "),
                          groups.size() > kMostNamed ? "; ..." : ""));
}

}  // namespace hdsim
