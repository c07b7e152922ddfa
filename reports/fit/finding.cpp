#include "reports/fit/finding.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/measures/roc.h"
#include "methods/core/discoveries.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

template <typename Holds>
Indices rows_where(Indices rows, const Holds& holds) {
  std::erase_if(rows, [&](Index row) { return !holds(row); });
  return rows;
}

Indices rows_with(const Result& result, const Indices& rows, Field field) {
  return rows_where(rows, [&](Index row) { return !std::isnan(result.get(row, field)); });
}

std::string leading_names(const Result& result, const MethodTraits& traits, Indices rows) {
  constexpr std::size_t kMostNamed = 5;
  std::ranges::stable_sort(rows, std::greater(), [&](Index row) {
    return std::fmax(ranking_score(result, row, traits), -kInfinity);
  });
  std::vector<std::string> names;
  for (std::size_t k = 0; k < std::min(rows.size(), kMostNamed); ++k)
    names.push_back(shortened(result.terms()[rows[k]].name, 30));
  if (rows.size() > kMostNamed)
    names.push_back(fmt::format("and {} more", rows.size() - kMostNamed));
  return fmt::format("{}{}", names.empty() ? "" : ": ", fmt::join(names, ", "));
}

std::string adjustment_words(const std::string& adjustment) {
  if (adjustment == "holm") return "Holm's adjustment";
  if (adjustment == "bonferroni") return "Bonferroni's adjustment";
  if (adjustment == "westfall-young") return "the Westfall-Young adjustment";
  return adjustment == "bh" ? "the Benjamini-Hochberg adjustment" : "the method's adjustment";
}

std::string promise_words(const SelectionPromise& promise) {
  return promise.measure.empty() ? "with no error rate promised" : promise.words();
}

// The flags that say why these rows have no p-value, in brackets.
std::string causes(const Result& result, const Indices& rows) {
  Flags flags;
  for (const Index row : rows) flags.add(result.terms()[row].flags);
  return flags.any() ? fmt::format(" (flagged {})", replace_all(flag_names(flags), ";", ", ")) : "";
}

std::string test_words(const Result& result, const MethodTraits& traits, const Indices& rows,
                       const char* noun) {
  const bool adjusted = !rows_with(result, rows, Field::p_adjusted).empty();
  const Field field = adjusted ? Field::p_adjusted : Field::p_value;
  const Indices tested = rows_with(result, rows, field);
  if (tested.empty())
    return fmt::format("None could be tested, of {} {}{}.", rows.size(), noun,
                       causes(result, rows));
  const Indices passed = rows_where(tested, [&](Index row) { return passes(result, row); });
  MethodTraits by_p_value;
  by_p_value.ranks_by = {Field::p_value, Field::p_adjusted};
  std::string words = fmt::format("{} of {} {} {} at level {}, {}{}.", passed.size(), tested.size(),
                                  noun, passed.size() == 1 ? "passes" : "pass", kFindingLevel,
                                  adjusted ? "after " + adjustment_words(traits.adjustment)
                                           : "with no adjustment for their number",
                                  leading_names(result, by_p_value, passed));
  const Indices untested =
      rows_where(rows, [&](Index row) { return std::isnan(result.get(row, field)); });
  if (untested.empty()) return words;
  return fmt::format("{} Another {} could not be tested{}{}.", words, untested.size(),
                     leading_names(result, by_p_value, untested), causes(result, untested));
}

std::string selection_words(const Result& result, const MethodTraits& traits, const Indices& rows,
                            const char* noun) {
  const Indices selected = rows_where(rows, [&](Index row) { return is_selected(result, row); });
  return fmt::format("{} of {} {} {} selected, {}{}.", selected.size(), rows.size(), noun,
                     selected.size() == 1 ? "is" : "are", promise_words(traits.promise),
                     leading_names(result, traits, selected));
}

std::string one_of_words(const Result& result, const Indices& set) {
  constexpr std::size_t kMostNamed = 10;
  std::vector<std::string> names;
  for (std::size_t k = 0; k < std::min(set.size(), kMostNamed); ++k)
    names.push_back(shortened(result.terms()[set[k]].name, 30));
  if (set.size() > kMostNamed) names.push_back(fmt::format("{} others", set.size() - kMostNamed));
  return (set.size() > 1 ? "one of " : "") + listed(names, "or");
}

std::string set_words(const Result& result, const MethodTraits& traits, const Indices& rows) {
  constexpr std::size_t kMostNamed = 8;
  const std::vector<Indices> sets = sets_among(result, rows);
  const bool selects = result.has(Field::selected);
  if (selects && std::ranges::all_of(sets, [&](const Indices& set) {
        return set.size() == 1 && is_selected(result, set[0]);
      }))
    return "Taking correlated columns as sets finds no more.";
  std::vector<std::string> parts;
  for (std::size_t k = 0; k < std::min(sets.size(), kMostNamed); ++k)
    parts.push_back(one_of_words(result, sets[k]));
  if (sets.size() > kMostNamed) parts.push_back(fmt::format("{} more", sets.size() - kMostNamed));
  if (parts.size() > 1) parts.back().insert(0, "and ");
  return fmt::format("{}, {} {} found {}{}{}.",
                     selects ? "With correlated columns taken as sets"
                             : fmt::format("Among {} columns", rows.size()),
                     sets.empty() ? "no" : std::to_string(sets.size()),
                     sets.size() > 1 ? "signals are" : "signal is",
                     selects && !traits.promise.measure.empty() ? "at the same rate"
                                                                : promise_words(traits.promise),
                     sets.empty() ? "" : ": ", fmt::join(parts, "; "));
}

// A method's own selection and its tests are two answers, so each has its own sentence.
std::string discovery_words(const Result& result, const MethodTraits& traits, const Indices& rows) {
  const char* noun = result.terms()[rows[0]].kind == TermKind::edge ? "edges" : "columns";
  const bool tests = result.has(Field::p_value) || result.has(Field::p_adjusted);
  if (tests && !rows_with(result, rows, Field::selected).empty()) {
    return selection_words(result, traits, rows, noun) + " The p-values are a separate answer. " +
           test_words(result, traits, rows, noun);
  }
  if (tests) return test_words(result, traits, rows, noun);
  if (result.has(Field::selected)) return selection_words(result, traits, rows, noun);
  if (result.has(Field::set)) return "";
  return fmt::format("This method ranks the {} {}, and tests none of them.", rows.size(), noun);
}

}  // namespace

Index count_tested(const Result& result) {
  const Indices candidates = rows_where(
      first_indices(result.size()), [&](Index row) { return is_candidate(result.terms()[row]); });
  return std::ssize(rows_with(result, candidates, Field::p_value));
}

std::string fit_finding(const Result& result, const MethodTraits& traits) {
  const Indices all = first_indices(result.size());
  const Indices free =
      rows_where(all, [&](Index row) { return traits.can_discover(result.terms()[row]); });
  const Indices forced =
      rows_where(all, [&](Index row) { return traits.is_forced(result.terms()[row]); });
  std::vector<std::string> sentences;
  if (!free.empty()) sentences.push_back(discovery_words(result, traits, free));
  if (!free.empty() && result.has(Field::set)) sentences.push_back(set_words(result, traits, free));
  std::erase(sentences, "");
  for (const Note& note : result.typed_notes()) {
    if (note.kind == Note::Kind::finding) sentences.push_back(note.text);
  }
  if (!forced.empty()) {
    MethodTraits unranked;
    unranked.ranks_by = {};
    sentences.push_back(fmt::format(
        "{} forced into every model, and {} not counted{}.",
        forced.size() == 1 ? "1 column was" : fmt::format("{} columns were", forced.size()),
        forced.size() == 1 ? "is" : "are", leading_names(result, unranked, forced)));
  }
  return fmt::format("{}", fmt::join(sentences, " "));
}

}  // namespace hdsim
