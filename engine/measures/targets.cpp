#include "engine/measures/targets.h"

#include <algorithm>
#include <cmath>

#include "engine/measures/roc.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

constexpr Index kFewTerms = 25;

}  // namespace

void TermCatalogue::add(const Result& result, const MethodTraits& traits) {
  for (const auto& entry : result.fields()) fields |= field_bit(entry.first);
  bool any_signal = false;
  bool any_candidate = false;
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    const auto [position, is_new] = positions.try_emplace(term.name, std::ssize(entries));
    if (is_new) entries.push_back({.term = term});
    Entry& entry = entries[position->second];
    const double truth = result.get(row, Field::truth);
    const double null_true = result.get(row, Field::null_true);
    entry.moments.add(result.get(row, Field::estimate) - truth, result.get(row, Field::se));
    entry.has_truth = entry.has_truth || !std::isnan(truth);
    entry.ever_sizeless = entry.ever_sizeless || (std::isnan(truth) && null_true == 0);
    entry.ever_null = entry.ever_null || null_true == 1;
    entry.ever_signal = entry.ever_signal || null_true == 0;
    entry.ever_untested = entry.ever_untested || std::isnan(result.get(row, Field::p_value));
    has_bounds = has_bounds || (is_candidate(term) && term.flags.has(Flag::p_value_bound));
    any_candidate = any_candidate || is_candidate(term);
    any_signal = any_signal || (is_candidate(term) && null_true == 0);
    flags.add(term.flags);
  }
  for (const SetMeasure& measure : hdsim::set_measures()) {
    const bool known =
        std::any_of(set_measures.begin(), set_measures.end(),
                    [&](const SetMeasure& other) { return other.name == measure.name; });
    if (!known && (measure.term == "signals" ? any_signal : any_candidate) &&
        measure.applies(result, traits))
      set_measures.push_back(measure);
  }
  std::erase_if(set_measures, [&](const SetMeasure& measure) {
    return has_bounds && (measure.name == "fdr" || measure.name == "fwer" || measure.name == "auc");
  });
}

Indices TermCatalogue::rows_in(const Result& result) const {
  Indices rows(entries.size(), -1);
  for (Index row = 0; row < result.size(); ++row) {
    const std::string& name = result.terms()[row].name;
    rows[entries[row].term.name == name ? row : positions.at(name)] = row;
  }
  return rows;
}

Indices Target::rows(const ReplicateView& view, const Indices& rows_of_entries) const {
  const bool by_truth = !single && (name == "noise" || name == "signals");
  const double wanted = name == "noise" ? 1 : 0;
  Indices members;
  for (const Index entry : entries) {
    const Index row = rows_of_entries[entry];
    if (row >= 0 && (!by_truth || view.get(row, Field::null_true) == wanted))
      members.push_back(row);
  }
  return members;
}

std::vector<Target> choose_targets(const TermCatalogue& catalogue, const StudySettings& settings,
                                   const CellOutline& cell) {
  Target signals{.name = "signals"};
  Target noise{.name = "noise"};
  Target all{.name = "all"};
  for (Index id = 0; id < std::ssize(catalogue.entries); ++id) {
    const TermCatalogue::Entry& entry = catalogue.entries[id];
    if (!is_candidate(entry.term)) continue;
    all.entries.push_back(id);
    if (entry.ever_signal) signals.entries.push_back(id);
    if (entry.ever_null) noise.entries.push_back(id);
  }
  // An offset, or a column that is neither signal nor noise, belongs to no group.
  if (!signals.entries.empty() || !noise.entries.empty()) {
    std::erase_if(all.entries, [&](Index id) {
      return !catalogue.entries[id].ever_signal && !catalogue.entries[id].ever_null;
    });
  }
  const bool every_term = settings.report.every_term || std::ssize(all.entries) <= kFewTerms;
  std::vector<Target> targets;
  for (Index id = 0; id < std::ssize(catalogue.entries); ++id) {
    const Term& term = catalogue.entries[id].term;
    const bool usual = !is_candidate(term) && term.kind != TermKind::diagonal;
    if (every_term || usual || contains(cell.listed, term.name) ||
        contains(settings.report.terms, term.name)) {
      targets.push_back({.name = term.name, .entries = {id}, .single = true});
    }
  }
  for (const auto& [name, members] : cell.groups) {
    Target& group = targets.emplace_back(Target{.name = name});
    for (const std::string& member : members) {
      if (catalogue.positions.contains(member))
        group.entries.push_back(catalogue.positions.at(member));
    }
  }
  targets.insert(targets.end(), {signals, noise, all});
  std::erase_if(targets, [](const Target& target) { return target.entries.empty(); });
  return targets;
}

void mark_partial_groups(std::vector<Target>& targets, const TermCatalogue& catalogue,
                         const CellOutline& cell, const Series& series) {
  const Value& method = *series.definition.find("method");
  if (method.find("terms") == nullptr && method.find("subvector") == nullptr) return;
  const auto reported = [&](const std::vector<std::string>& names) {
    return std::all_of(names.begin(), names.end(),
                       [&](const std::string& name) { return catalogue.positions.contains(name); });
  };
  // Unless they are planted or generated elsewhere, the signals are all listed or in a group.
  const Value& data = *series.definition.find("data");
  const Value* coefficients = data.find("coefficients");
  const bool unnamed = data.find("command") != nullptr || data.find("generator") != nullptr ||
                       (coefficients != nullptr && (coefficients->find("count") != nullptr ||
                                                    coefficients->find("decay") != nullptr));
  const bool every_signal = !unnamed && reported(cell.listed) &&
                            std::all_of(cell.groups.begin(), cell.groups.end(),
                                        [&](const auto& group) { return reported(group.second); });
  const auto signals = static_cast<double>(std::count_if(
      catalogue.entries.begin(), catalogue.entries.end(),
      [](const auto& entry) { return is_candidate(entry.term) && entry.ever_signal; }));
  const auto columns = static_cast<double>(
      std::count_if(catalogue.entries.begin(), catalogue.entries.end(),
                    [](const auto& entry) { return is_candidate(entry.term); }));
  const Value* given = data.find("p");
  const double p = given != nullptr ? given->number : kMissing;
  if (columns == p) return;
  const double all_signals = every_signal ? signals : kMissing;
  std::map<std::string, double> sizes{
      {"all", p}, {"signals", all_signals}, {"noise", p - all_signals}};
  for (const auto& [name, members] : cell.groups) sizes[name] = static_cast<double>(members.size());
  for (Target& target : targets) {
    if (target.single || sizes.at(target.name) == static_cast<double>(target.entries.size()))
      continue;
    target.whole = sizes.at(target.name);
    for (const Index id : target.entries)
      target.part += std::hash<std::string>()(catalogue.entries[id].term.name);
  }
}

bool measure_applies(const TermMeasure& measure, const Target& target,
                     const TermCatalogue& catalogue) {
  const auto has = [&](FieldSet fields) { return (catalogue.fields & fields) == fields; };
  if (measure.flag.any()) return (catalogue.flags.bits & measure.flag.bits) != 0;
  if (!has(measure.needs) && (measure.alternative == 0 || !has(measure.alternative))) return false;
  const TermCatalogue::Entry& first = catalogue.entries[target.entries[0]];
  const TermKind kind = first.term.kind;
  if ((kind == TermKind::pair) != (measure.needs == field_bit(Field::covariance))) return false;
  if (measure.name.starts_with("absolute_bias") && target.single) return false;
  if (measure.name == "no_p_value") {
    return (is_candidate(first.term) || kind == TermKind::hypothesis) &&
           std::any_of(target.entries.begin(), target.entries.end(),
                       [&](Index id) { return catalogue.entries[id].ever_untested; });
  }
  if (measure.name == "fdr_selection" || measure.name == "fwer_selection")
    return is_candidate(first.term) && !catalogue.has_bounds;
  if (measure.name == "selection_frequency")
    return is_candidate(first.term) || (kind == TermKind::intercept && has(measure.needs));
  if (kind == TermKind::hypothesis && !first.has_truth)
    return measure.needs == field_bit(Field::p_value);
  const bool of_nulls = !target.single && target.name == "noise";
  if ((measure.needs_truth || measure.from_moments != nullptr) && !of_nulls &&
      std::ranges::any_of(target.entries, [&](Index id) {
        return catalogue.entries[id].ever_sizeless || !catalogue.entries[id].has_truth;
      }))
    return false;
  // Moments by term say nothing of a group whose members change.
  return measure.from_moments == nullptr || target.single || target.name == "all" ||
         std::none_of(target.entries.begin(), target.entries.end(), [&](Index id) {
           return catalogue.entries[id].ever_null && catalogue.entries[id].ever_signal;
         });
}

}  // namespace hdsim
