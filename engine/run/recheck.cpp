#include "engine/run/recheck.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/run/runner.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"
#include "support/system/limits.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

struct Recheck {
  SeriesPlace place{};
  Index replicate = 0;
  /// Empty if the stored fit was repeated.
  std::string difference{};
  /// Whether two new fits agree with each other.
  bool repeatable = true;
};

bool same_number(double a, double b) {
  constexpr double kRelative = 1e-6;
  constexpr double kAbsolute = 1e-12;
  return a == b || (std::isnan(a) && std::isnan(b)) ||
         std::abs(a - b) <= kAbsolute + kRelative * std::min(std::abs(a), std::abs(b));
}

// The stored series whose results are kept, and should be what this build gives.
std::set<std::string> comparable_keys(const Plan& plan, const Discards& discards,
                                      const Store& store) {
  std::map<std::string, Provenance> stored;
  const Outline outline = store.outline();
  for (const CellOutline& cell : outline.cells) {
    for (const Series& series : cell.series) stored[series.key] = series.provenance;
  }
  std::set<std::string> keys;
  for (const CellOutline& cell : plan.outline.cells) {
    for (const Series& series : cell.series) {
      const auto found = stored.find(series.key);
      if (found != stored.end() && found->second.revision == series.provenance.revision &&
          found->second.changed_file(series.provenance).empty() &&
          !discards.whole.contains(series.key))
        keys.insert(series.key);
    }
  }
  return keys;
}

// Each method has one stored fit redone. Its other cells are rechecked as far as a budget allows:
// two seconds, and a twentieth of the time that the remaining fits will take.
std::vector<Recheck> choose_rechecks(const Plan& plan, const RunFilter& filter,
                                     const Resumption& resumption, const Store& store) {
  std::set<std::string> keys = comparable_keys(plan, resumption.discards, store);
  std::map<std::string, double> fits_to_come;
  for (const WorkItem& item : resumption.work) {
    for (const auto& [cell, position] : item.series)
      ++fits_to_come[plan.outline.cells[cell].series[position].key];
  }
  double spare_seconds = 2;
  std::set<std::string> labels;
  std::vector<Recheck> chosen;
  for (Index c = 0; c < std::ssize(plan.cells); ++c) {
    const bool own_data = plan.scenarios[plan.cells[c].scenario].details().runs_command;
    const std::vector<Series>& all = plan.outline.cells[c].series;
    for (Index position = 0; position < std::ssize(all); ++position) {
      const Series& series = all[position];
      // A user's method that is left out of the run may be left out because it cannot run here.
      const bool wanted = series.runs_command()
                              ? filter.methods.empty() || contains(filter.methods, series.label)
                              : own_data;
      if (!wanted || keys.erase(series.key) == 0) continue;
      const Indices stored = store.succeeded(series.key, kMostReplicates);
      if (stored.empty()) continue;
      const double seconds = store.find(series.key, stored[0]).value_or(StoredOutcome()).seconds;
      spare_seconds += seconds * fits_to_come[series.key] / 20;
      const bool first = labels.insert(series.label).second;
      if (!first && seconds > spare_seconds) continue;
      if (!first) spare_seconds -= seconds;
      chosen.push_back({{c, position}, stored[0]});
    }
  }
  return chosen;
}

const Series& series_at(const Plan& plan, SeriesPlace place) {
  return plan.outline.cells[place.cell].series[place.position];
}

void run_rechecks(const Plan& plan, const Store& store, std::vector<Recheck>& rechecks) {
  std::vector<StoredOutcome> stored;
  for (const Recheck& recheck : rechecks) {
    stored.push_back(store.find(series_at(plan, recheck.place).key, recheck.replicate)
                         .value_or(StoredOutcome()));
  }
  parallel_for("stored fits checked", std::ssize(rechecks), [&](Index k, int /*worker*/) {
    Recheck& recheck = rechecks[k];
    const auto refit = [&] { return run_replicate(plan, {recheck.place}, recheck.replicate)[0]; };
    const Outcome now = refit();
    recheck.difference = first_difference(stored[k].decoded(), now);
    if (!recheck.difference.empty()) recheck.repeatable = first_difference(now, refit()).empty();
  });
}

}  // namespace

// Flags, notes and degrees of freedom are left out, since releases differ in which they keep.
std::string first_difference(const Outcome& before, const Outcome& now) {
  if (!before.failure.empty() || !now.failure.empty())
    return before.failure == now.failure ? "" : "it now fails: " + shortened(now.failure, 200);
  if (before.result.size() != now.result.size())
    return fmt::format("it had {} terms, and now has {}", before.result.size(), now.result.size());
  std::map<std::tuple<TermKind, Index, Index>, Index> rows;
  for (const Term& term : now.result.terms())
    rows.emplace(std::tuple(term.kind, term.first, term.second), rows.size());
  for (Index row = 0; row < before.result.size(); ++row) {
    const Term& term = before.result.terms()[row];
    const auto found = rows.find({term.kind, term.first, term.second});
    if (found == rows.end() || now.result.terms()[found->second].name != term.name)
      return fmt::format("it no longer has the term {}", term.name);
    for (int code = 0; code < kFieldCount; ++code) {
      const auto field = static_cast<Field>(code);
      const double was = before.result.get(row, field);
      const double is = now.result.get(found->second, field);
      if (field != Field::df && !same_number(was, is))
        return fmt::format("the {} of {} was {:.7g}, and is now {:.7g}", field_name(field),
                           term.name, was, is);
    }
  }
  const std::vector<Extra>& was = before.result.extras();
  const std::vector<Extra>& is = now.result.extras();
  // A method's own numbers may well be timings, so only a score is held to them.
  const auto same = [](const Extra& a, const Extra& b) {
    return a.name == b.name && std::ranges::equal(a.values, b.values, same_number);
  };
  for (std::size_t k = 0; k < std::max(was.size(), is.size()); ++k) {
    const bool matters =
        before.result.size() == 0 || (k < was.size() && was[k].of == Extra::Of::test_row);
    if (matters && (was.size() != is.size() || !same(was[k], is[k])))
      return "its predictions or other numbers differ";
  }
  return "";
}

std::vector<std::string> recheck_own_code(const Plan& plan, const RunFilter& filter,
                                          const Resumption& resumption, const Store& store,
                                          const Execution& execution) {
  if (!store.has_outline()) return {};
  std::vector<Recheck> rechecks = choose_rechecks(plan, filter, resumption, store);
  if (rechecks.empty()) return {};
  execute(execution, [&] { run_rechecks(plan, store, rechecks); });
  const std::string machine = store.fact("machine");
  std::set<std::string> told;
  // Code that draws its own random numbers may still give the same fit twice, now and then.
  std::vector<std::string> warnings;
  for (const Recheck& recheck : rechecks) {
    const std::string& label = series_at(plan, recheck.place).label;
    if (recheck.repeatable || !told.insert(label).second) continue;
    warnings.push_back(fmt::format(
        "'{}' gives other results each time that a replicate is fitted, so a change in your code "
        "cannot be noticed; draw all random numbers from the seed that hdsim sets or sends",
        label));
  }
  std::vector<std::string> reasons;
  std::string flags;
  for (const Recheck& recheck : rechecks) {
    const std::string& label = series_at(plan, recheck.place).label;
    if (recheck.difference.empty() || !told.insert(label).second) continue;
    reasons.push_back(fmt::format("'{}' (cell {}, replicate {}: {})", label, recheck.place.cell + 1,
                                  recheck.replicate, recheck.difference));
    flags += " ‹refit› " + shell_word(label);
  }
  if (reasons.empty()) return warnings;
  const std::string found = fmt::format(
      "{} holds results that are not what your method or generator gives now: {}. Your code, or "
      "something that it uses, has changed",
      store.folder().string(), fmt::join(reasons, "; "));
  // Another processor rounds differently, which can tip a choice of columns.
  require(!machine.empty() && machine != machine_of_run(),
          "{}. Nothing was changed; discard and redo them with{}, or choose another folder with "
          "‹out›",
          found, flags);
  warnings.push_back(
      fmt::format("{}, unless the cause is that they come from another processor;{} redoes them",
                  found, flags));
  return warnings;
}

}  // namespace hdsim
