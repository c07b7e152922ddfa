#include "scenarios/own_code/term_names.h"

#include <algorithm>
#include <set>
#include <utility>

#include "methods/core/wald.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {

TermNames::TermNames(const std::vector<std::string>& columns, Indices offset,
                     std::vector<std::string> hypotheses)
    : columns_(&columns), offset_(std::move(offset)), hypotheses_(std::move(hypotheses)) {
  for (Index j = 0; j < std::ssize(columns); ++j) numbers_[columns[j]] = j;
}

std::optional<Term> TermNames::find(std::string_view name) const {
  if (numbers_.contains(name)) return column(numbers_.at(name));
  if (contains(hypotheses_, name))
    return Term{std::string(name), TermKind::hypothesis, position_of(hypotheses_, name)};
  if (name == "intercept" || name == "(Intercept)") return intercept_term();
  // A column's own name may hold a colon too.
  for (std::size_t colon = name.find(':'); colon != std::string_view::npos;
       colon = name.find(':', colon + 1)) {
    const auto a = numbers_.find(name.substr(0, colon));
    const auto b = numbers_.find(name.substr(colon + 1));
    if (a != numbers_.end() && b != numbers_.end())
      return pair_term(*columns_, std::min(a->second, b->second), std::max(a->second, b->second));
  }
  return std::nullopt;
}

Indices TermNames::counted(Index count) const {
  Indices columns = first_indices(std::ssize(*columns_));
  if (std::ssize(columns) != count)
    std::erase_if(columns, [&](Index j) { return contains(offset_, j); });
  return std::ssize(columns) == count ? columns : Indices();
}

Indices TermNames::after_prefix(const std::vector<std::string_view>& names) const {
  for (std::size_t cut = 1; cut < names[0].size(); ++cut) {
    const std::string_view prefix = names[0].substr(0, cut);
    // One name may end in a column's by chance, as "dosage" does in "age".
    const bool like_matrix =
        prefix == "x" || prefix == "X" || prefix.ends_with(']') || prefix.ends_with(')');
    if (names.size() == 1 && !like_matrix) continue;
    Indices found;
    for (const std::string_view name : names) {
      if (!name.starts_with(prefix) || !numbers_.contains(name.substr(cut))) break;
      found.push_back(numbers_.at(name.substr(cut)));
    }
    if (found.size() == names.size()) return found;
  }
  return {};
}

Indices TermNames::by_number(const std::vector<std::string_view>& names) const {
  const Indices columns = counted(std::ssize(names));
  const std::string prefix(names[0].substr(0, names[0].find_last_not_of("0123456789") + 1));
  std::unordered_map<std::string, Index> unclaimed;
  for (std::size_t k = 0; k < columns.size(); ++k)
    unclaimed[prefix + std::to_string(k + 1)] = columns[k];
  Indices found;
  for (const std::string_view name : names) {
    const auto claimed = unclaimed.extract(std::string(name));
    if (claimed.empty()) return {};
    found.push_back(claimed.mapped());
  }
  return found;
}

std::optional<std::vector<Term>> TermNames::match(const std::vector<std::string>& names,
                                                  bool numbered) const {
  std::vector<Term> terms;
  std::vector<std::string_view> unknown;
  Indices places;
  bool any_exact = false;
  for (const std::string& name : names) {
    const std::optional<Term> term = find(name);
    any_exact = any_exact || (term && term->kind != TermKind::intercept);
    if (!term) {
      unknown.push_back(name);
      places.push_back(std::ssize(terms));
    }
    terms.push_back(term.value_or(Term()));
  }
  if (unknown.empty()) return terms;
  if (any_exact) return std::nullopt;
  Indices columns = after_prefix(unknown);
  if (columns.empty() && numbered) columns = by_number(unknown);
  if (columns.empty()) return std::nullopt;
  for (std::size_t k = 0; k < places.size(); ++k) terms[places[k]] = column(columns[k]);
  return terms;
}

std::vector<Term> TermNames::require_match(const std::vector<std::string>& names) const {
  std::optional<std::vector<Term>> terms = match(names, true);
  if (!terms) {
    const auto unknown = std::ranges::find_if(names, [&](const auto& name) { return !find(name); });
    refuse("the term '{}' is not a column, the intercept or an edge; the first column is '{}'",
           shortened(*unknown, 60), shortened(columns_->at(0), 60));
  }
  std::set<std::pair<TermKind, std::string_view>> seen;
  for (const Term& term : *terms)
    require(seen.emplace(term.kind, term.name).second, "the term '{}' is repeated", term.name);
  return std::move(*terms);
}

std::vector<Term> TermNames::by_position(Index count, std::string_view what) const {
  std::vector<Term> terms;
  for (const Index j : counted(count)) terms.push_back(column(j));
  if (terms.empty() && count == std::ssize(hypotheses_)) {
    for (const std::string& label : hypotheses_)
      terms.push_back({label, TermKind::hypothesis, std::ssize(terms)});
  }
  require(!terms.empty(), "{} has {} values and no names for them, but there are {} columns", what,
          count, columns_->size());
  return terms;
}

}  // namespace hdsim
