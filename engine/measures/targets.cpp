#include "engine/measures/targets.h"

#include <algorithm>
#include <cmath>

#include "engine/measures/roc.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

constexpr Index kFewTerms = 25;

// Sets `part` and `whole` of the groups that a method's `terms` or `subvector` cuts short.
void mark_partial_groups(std::vector<Target>& targets, const TermCatalogue& catalogue,
                         const CellOutline& cell, const Series& series) {
  const auto reported = [&](const std::vector<std::string>& names) {
    return std::all_of(names.begin(), names.end(),
                       [&](const std::string& name) { return catalogue.positions.contains(name); });
  };
  const bool every_signal = cell.facts.signals_named && reported(cell.listed) &&
                            std::all_of(cell.groups.begin(), cell.groups.end(),
                                        [&](const auto& group) { return reported(group.second); });
  const auto signals = static_cast<double>(std::count_if(
      catalogue.entries.begin(), catalogue.entries.end(),
      [](const auto& entry) { return is_candidate(entry.term) && entry.ever_signal; }));
  const auto columns = static_cast<double>(
      std::count_if(catalogue.entries.begin(), catalogue.entries.end(),
                    [](const auto& entry) { return is_candidate(entry.term); }));
  const double p = series.traits.all_columns;
  if (columns == p) return;
  const double all_signals = every_signal ? signals : kMissing;
  std::map<std::string, double> sizes{
      {kAll, p}, {kSignals, all_signals}, {kNoise, p - all_signals}};
  for (const auto& [name, members] : cell.groups) sizes[name] = static_cast<double>(members.size());
  for (Target& target : targets) {
    if (target.single || sizes.at(target.name) == static_cast<double>(target.entries.size()))
      continue;
    target.whole = sizes.at(target.name);
    for (const Index id : target.entries)
      target.part += std::hash<std::string>()(catalogue.entries[id].term.name);
  }
}

}  // namespace

void TermCatalogue::add(const Result& result, const MethodTraits& traits) {
  for (const auto& entry : result.fields()) fields.insert(entry.first);
  for (const Extra& extra : result.extras()) {
    if (extra.of == Extra::Of::term) extras_of_terms.insert(extra.name);
  }
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    const auto [position, is_new] = positions.try_emplace(term.name, std::ssize(entries));
    if (is_new) entries.push_back({.term = term});
    Entry& entry = entries[position->second];
    const double truth = result.get(row, Field::truth);
    const double null_true = result.get(row, Field::null_true);
    const bool tested = !std::isnan(result.get(row, Field::p_value));
    entry.moments.add(result.get(row, Field::estimate) - truth, result.get(row, Field::se));
    entry.has_truth = entry.has_truth || !std::isnan(truth);
    entry.ever_sizeless = entry.ever_sizeless || (std::isnan(truth) && null_true == 0);
    entry.ever_null = entry.ever_null || null_true == 1;
    entry.ever_signal = entry.ever_signal || null_true == 0;
    entry.free = entry.free && !traits.is_forced(term);
    entry.ever_tested = entry.ever_tested || tested;
    entry.ever_untested = entry.ever_untested || (entry.free && !tested);
    has_bounds = has_bounds || (is_candidate(term) && term.flags.has(Flag::p_value_bound));
    flags.add(term.flags);
  }
  has_roc_curve = has_roc_curve || !roc_corners(result, traits).empty();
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
  const double wanted = members == Members::nulls ? 1 : 0;
  Indices found;
  for (const Index entry : entries) {
    const Index row = rows_of_entries[entry];
    if (row >= 0 && (members == Members::fixed || view.get(row, Field::null_true) == wanted))
      found.push_back(row);
  }
  return found;
}

std::vector<Target> choose_targets(const TermCatalogue& catalogue, const StudySettings& settings,
                                   const CellOutline& cell, const Series& series) {
  Target signals{.name = kSignals, .members = Target::Members::signals};
  Target noise{.name = kNoise, .members = Target::Members::nulls};
  Target all{.name = kAll};
  const auto is_offset = [&](Index id) {
    return series.traits.is_offset(catalogue.entries[id].term);
  };
  for (Index id = 0; id < std::ssize(catalogue.entries); ++id) {
    const TermCatalogue::Entry& entry = catalogue.entries[id];
    if (!is_candidate(entry.term) || is_offset(id)) continue;
    all.entries.push_back(id);
    if (entry.ever_signal) signals.entries.push_back(id);
    if (entry.ever_null) noise.entries.push_back(id);
  }
  // A column that is neither signal nor noise belongs to no group.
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
    const std::string name = summary_name(term, cell);
    if (every_term || usual || contains(cell.listed, term.name) ||
        contains(settings.report.terms, name))
      targets.push_back({.name = name, .entries = {id}, .single = true});
  }
  for (const auto& [name, members] : cell.groups) {
    Target& group = targets.emplace_back(Target{.name = name});
    for (const std::string& member : members) {
      if (catalogue.positions.contains(member))
        group.entries.push_back(catalogue.positions.at(member));
    }
  }
  targets.insert(targets.end(), {signals, noise, all});
  for (Target& target : targets) std::erase_if(target.entries, is_offset);
  std::erase_if(targets, [](const Target& target) { return target.entries.empty(); });
  if (series.traits.some_columns) mark_partial_groups(targets, catalogue, cell, series);
  return targets;
}

}  // namespace hdsim
