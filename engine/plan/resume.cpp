#include "engine/plan/resume.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/registry/registry.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/limits.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

using ProvenanceByKey = std::map<std::string, Provenance>;

template <typename Visit>
void each_series(const Outline& outline, const Visit& visit) {
  for (const CellOutline& cell : outline.cells) {
    for (const Series& series : cell.series) visit(cell, series);
  }
}

Discards choose_discards(const Outline& stored, const Outline& next, const RunFilter& filter) {
  Discards discards;
  each_series(stored, [&](const CellOutline& cell, const Series& series) {
    if (filter.refits(cell, series)) discards.whole.insert(series.key);
    if (filter.retry_failed && filter.includes(cell, series)) discards.failures.insert(series.key);
  });
  // Labels can share results. Those stay, unless the refitted method itself would reuse them.
  each_series(stored, [&](const CellOutline& cell, const Series& series) {
    if (!filter.refits(cell, series)) discards.whole.erase(series.key);
  });
  each_series(next, [&](const CellOutline& cell, const Series& series) {
    if (filter.refits(cell, series)) discards.whole.insert(series.key);
  });
  return discards;
}

Indices kept_of(const Store& store, const Discards& discards, const std::string& key, Index last) {
  if (discards.whole.contains(key)) return {};
  return discards.failures.contains(key) ? store.succeeded(key, last) : store.finished(key, last);
}

ProvenanceByKey kept_provenance(const Store& store, const Outline& stored,
                                const Discards& discards) {
  ProvenanceByKey kept;
  const auto keep = [&](const Series& series) {
    if (!kept.contains(series.key) &&
        !kept_of(store, discards, series.key, kMostReplicates).empty())
      kept[series.key] = series.provenance;
  };
  each_series(stored, [&](const CellOutline&, const Series& series) { keep(series); });
  for (const Series& series : stored.set_aside) keep(series);
  return kept;
}

// The stored labels whose series `next` has under no label. If it has none of the stored series, it
// is more likely another study than this one without its methods.
std::vector<std::string> dropped_labels(const Outline& stored, const Outline& next) {
  std::set<std::string> keys;
  std::set<std::string> labels;
  each_series(next, [&](const CellOutline&, const Series& series) {
    keys.insert(series.key);
    labels.insert(series.label);
  });
  bool continues = false;
  each_series(stored, [&](const CellOutline&, const Series& series) {
    if (!keys.contains(series.key)) return;
    continues = true;
    labels.insert(series.label);
  });
  std::vector<std::string> dropped;
  each_series(stored, [&](const CellOutline&, const Series& series) {
    if (continues && labels.insert(series.label).second) dropped.push_back(series.label);
  });
  return dropped;
}

// Makes `next` an extension of what will be left of `stored`.
void extend_what_is_kept(Outline stored, const ProvenanceByKey& kept, const RunFilter& filter,
                         Outline& next, const Store& store) {
  const std::vector<std::string> dropped = dropped_labels(stored, next);
  for (CellOutline& cell : stored.cells) {
    std::erase_if(cell.series, [&](const Series& series) {
      return filter.refits(cell, series) || contains(dropped, series.label) ||
             (series.runs_command() && !kept.contains(series.key));
    });
  }
  std::string advice = "choose another folder with ‹out›";
  // No refit can make a folder of another name this study's.
  if (stored.settings.name == next.settings.name || contains(next.bases, stored.settings.name))
    advice += ", or redo a changed method with ‹refit› LABEL";
  extend_outline(stored, next, store.folder().string(), advice);
}

Outline with_provenance(Outline outline, const ProvenanceByKey& kept) {
  for (CellOutline& cell : outline.cells) {
    for (Series& series : cell.series) {
      if (const auto found = kept.find(series.key); found != kept.end())
        series.provenance = found->second.completed_by(series.provenance);
    }
  }
  return outline;
}

// A result names its terms, so this serves for stores of format 1 too, and can say which column.
std::string renamed_column(const Store& store, const Series& series, const Scenario& scenario) {
  if (!scenario.details().reads_data_file) return "";
  const Indices replicates = store.succeeded(series.key, kMostReplicates);
  if (replicates.empty()) return "";
  const std::vector<std::string> names = scenario.shape().names;
  const Outcome outcome = store.find(series.key, replicates[0])->decoded();
  for (const Term& term : outcome.result.terms()) {
    const bool edge = term.kind == TermKind::edge;
    if (!edge && term.kind != TermKind::column) continue;
    const std::string now = names.at(term.first) + (edge ? ":" + names.at(term.second) : "");
    const bool reversed = edge && term.name == names.at(term.second) + ":" + names.at(term.first);
    if (term.name != now && !reversed) return fmt::format(" ('{}' is now '{}')", term.name, now);
  }
  return "";
}

void require_same_names(const Plan& plan, SeriesPlace place, const Provenance& stored,
                        const Store& store) {
  const Series& series = plan.outline.cells[place.cell].series[place.position];
  if (stored.column_names == series.provenance.column_names) return;
  const std::string which =
      renamed_column(store, series, plan.scenarios[plan.cells[place.cell].scenario]);
  require(which.empty() && !stored.names_differ(series.provenance),
          "{} holds a different study: a column of its data file was renamed{}. Nothing was "
          "changed; restore the name, or run into another folder with ‹out›",
          store.folder().string(), which);
}

bool has_default_names(const Store& store, const Series& series, const Scenario& scenario) {
  const Indices replicates = store.succeeded(series.key, kMostReplicates);
  if (replicates.empty()) return false;
  const std::vector<std::string> numbered = default_names(scenario.columns());
  const std::vector<std::string> own = scenario.stored_names();
  const Result result = store.find(series.key, replicates[0])->decoded().result;
  return std::ranges::any_of(result.terms(), [&](const Term& term) {
    return term.kind == TermKind::column && term.name == numbered.at(term.first) &&
           term.name != own.at(term.first);
  });
}

void use_default_names(const std::vector<std::string>& own, CellOutline& cell) {
  const std::vector<std::string> numbered = default_names(std::ssize(own));
  const auto rename = [&](std::vector<std::string>& names) {
    for (std::string& name : names) name = numbered.at(position_of(own, name));
  };
  for (auto& [group, members] : cell.groups) rename(members);
  for (Series& series : cell.series) {
    rename(series.traits.forced);
    rename(series.traits.offset);
  }
}

// Earlier releases dropped a generator's column names, and one column must not become two terms.
void keep_default_names(Plan& plan, const ProvenanceByKey& kept, const Store& store,
                        std::vector<std::string>& warnings) {
  for (std::size_t c = 0; c < plan.cells.size(); ++c) {
    Scenario& scenario = plan.scenarios[plan.cells[c].scenario];
    if (!scenario.details().runs_command) continue;
    const std::vector<std::string> own = scenario.stored_names();
    const std::vector<std::string> numbered = default_names(scenario.columns());
    const auto is_old = [&](const Series& series) {
      return kept.contains(series.key) && has_default_names(store, series, scenario);
    };
    if (own == numbered || !std::ranges::any_of(plan.outline.cells[c].series, is_old)) continue;
    scenario.store_default_names();
    for (std::size_t other = 0; other < plan.cells.size(); ++other) {
      if (plan.cells[other].scenario == plan.cells[c].scenario)
        use_default_names(own, plan.outline.cells[other]);
    }
    const std::string warning =
        "this folder's results call the generator's columns x1, x2 and so on, and so will any that "
        "are added; a new folder gets the generator's own names";
    if (!contains(warnings, warning)) warnings.push_back(warning);
  }
}

/// Why a method's stored results are not what it would give now.
struct Staleness {
  std::string reason{};
  /// The user changed the method's files. Otherwise hdsim has changed, and a complete series may
  /// stay.
  bool edited = false;
};

using StalenessByLabel = std::map<std::string, Staleness>;

void note_staleness(const Series& series, const Provenance& stored, const Store& store,
                    StalenessByLabel& stale) {
  const std::string holds =
      fmt::format("{} holds results of '{}'", store.folder().string(), series.label);
  if (const std::string file = stored.changed_file(series.provenance); !file.empty()) {
    stale[series.label] = {fmt::format("{} from before {} was changed", holds, file), true};
  } else if (stored.revision != series.provenance.revision) {
    stale.try_emplace(
        series.label,
        Staleness{fmt::format("{} from revision {} of {}, and this build has revision {}, whose "
                              "numbers differ",
                              holds, stored.revision, series.method, series.provenance.revision)});
  }
}

void find_stale(const Plan& plan, const ProvenanceByKey& kept, const Store& store,
                StalenessByLabel& stale, std::vector<std::string>& warnings) {
  for (Index c = 0; c < std::ssize(plan.cells); ++c) {
    const std::vector<Series>& all = plan.outline.cells[c].series;
    for (Index position = 0; position < std::ssize(all); ++position) {
      const Series& series = all[position];
      const auto found = kept.find(series.key);
      if (found == kept.end()) continue;
      require_same_names(plan, {c, position}, found->second, store);
      note_staleness(series, found->second, store, stale);
      if (found->second.files || !series.runs_command()) continue;
      const std::string warning = fmt::format(
          "this store has no record of the files that '{}' was run with; if they have changed, "
          "pass ‹refit› {}",
          series.label, shell_word(series.label));
      if (!contains(warnings, warning)) warnings.push_back(warning);
    }
  }
}

// New results may not join stale ones of the same label, even in another cell, because a table or a
// curve would then mix the two.
void refuse_splices(const Outline& outline, const RunFilter& filter, const StalenessByLabel& stale,
                    Resumption& resumption) {
  std::set<std::string> selected;
  std::set<std::string> growing_keys;
  std::set<std::string> growing;
  for (const WorkItem& item : resumption.work) {
    for (const auto& [cell, position] : item.series)
      growing_keys.insert(outline.cells[cell].series[position].key);
  }
  each_series(outline, [&](const CellOutline& cell, const Series& series) {
    if (filter.includes(cell, series)) selected.insert(series.label);
    if (growing_keys.contains(series.key)) growing.insert(series.label);
  });
  std::vector<std::string> reasons;
  std::string flags;
  for (const auto& [label, staleness] : stale) {
    const std::string flag = " ‹refit› " + shell_word(label);
    if (growing.contains(label) || (staleness.edited && selected.contains(label))) {
      reasons.push_back(staleness.reason);
      flags += flag;
    } else if (staleness.edited) {
      resumption.warnings.push_back(staleness.reason + ";" + flag + " redoes them");
    }
  }
  require(reasons.empty(),
          "{}. Nothing was changed; discard and redo them{} with{}, or choose another folder with "
          "‹out›",
          fmt::join(reasons, "; "), filter.settings.empty() ? "" : " in every setting", flags);
}

Index count_fits(const std::vector<WorkItem>& work) {
  Index fits = 0;
  for (const WorkItem& item : work) fits += std::ssize(item.series);
  return fits;
}

std::string describe_discards(const Store& store, const Discards& discards) {
  Index whole = 0;
  Index failed = 0;
  for (const std::string& key : discards.whole)
    whole += std::ssize(store.finished(key, kMostReplicates));
  for (const std::string& key : discards.failures) {
    if (!discards.whole.contains(key))
      failed += std::ssize(store.finished(key, kMostReplicates)) -
                std::ssize(store.succeeded(key, kMostReplicates));
  }
  return (failed > 0 ? fmt::format("; retrying {} that failed", failed) : "") +
         (whole > 0 ? fmt::format("; ‹refit› discards {}, so leave it out to resume", whole) : "");
}

// A command that cannot start must be found out while the results that it replaces still exist.
void try_refitted_commands(const Plan& plan, const RunFilter& filter,
                           const std::vector<WorkItem>& work) {
  std::set<std::string> tried;
  for (const WorkItem& item : work) {
    for (const SeriesPlace place : item.series) {
      const CellOutline& cell = plan.outline.cells[place.cell];
      const Series& series = cell.series[place.position];
      if (series.runs_command() && filter.refits(cell, series) && tried.insert(series.label).second)
        run_replicate(plan, {place}, item.replicate);
    }
  }
}

void discard_in_shards(const Plan& plan, const RunFilter& filter,
                       const std::filesystem::path& folder) {
  for (const std::string& name : Store::subfolders(folder / "shards")) {
    try {
      Store shard = Store::open_to_write(folder / "shards" / name);
      if (!shard.has_outline()) continue;
      const Outline stored = shard.outline();
      const Discards discards = choose_discards(stored, plan.outline, filter);
      const ProvenanceByKey kept = kept_provenance(shard, stored, discards);
      Outline next = plan.outline;
      extend_what_is_kept(stored, kept, filter, next, shard);
      shard.set_outline(with_provenance(next, kept), discards);
    } catch (const DamagedStore&) {
      // No merge takes anything from it.
    }
  }
}

}  // namespace

FinishedReplicates kept_replicates(const Plan& plan, const RunFilter& filter, const Store& store) {
  const Discards discards =
      filter.redoes() ? choose_discards(store.outline(), plan.outline, filter) : Discards();
  return [&store, discards](const std::string& key, Index last) {
    return kept_of(store, discards, key, last);
  };
}

Resumption plan_resumption(Plan& plan, const RunFilter& filter, const Store* store) {
  Resumption resumption;
  ProvenanceByKey kept;
  StalenessByLabel stale;
  std::vector<FinishedReplicates> sources;
  std::string discarded;
  if (store != nullptr && store->has_outline()) {
    const Outline stored = store->outline();
    resumption.discards = choose_discards(stored, plan.outline, filter);
    kept = kept_provenance(*store, stored, resumption.discards);
    extend_what_is_kept(stored, kept, filter, plan.outline, *store);
    keep_default_names(plan, kept, *store, resumption.warnings);
    find_stale(plan, kept, *store, stale, resumption.warnings);
    sources.push_back(kept_replicates(plan, filter, *store));
    discarded = describe_discards(*store, resumption.discards);
    for (const std::string& label : dropped_labels(stored, plan.outline))
      discarded +=
          fmt::format("; '{}' is dropped, and its results are kept in case it comes back", label);
  }
  std::optional<Store> other;
  if (!filter.finished_in.empty() && Store::exists(filter.finished_in)) {
    other = Store::open_to_read(filter.finished_in);
    const Outline stored = other->outline();
    const ProvenanceByKey kept_there =
        kept_provenance(*other, stored, choose_discards(stored, plan.outline, filter));
    keep_default_names(plan, kept_there, *other, resumption.warnings);
    find_stale(plan, kept_there, *other, stale, resumption.warnings);
    sources.push_back(kept_replicates(plan, filter, *other));
  }
  const Index wanted = count_fits(pending_work(plan, filter, nullptr));
  resumption.work = work_not_in(plan, filter, sources);
  refuse_splices(plan.outline, filter, stale, resumption);
  resumption.outline = with_provenance(plan.outline, kept);
  resumption.reused = wanted - count_fits(resumption.work);
  resumption.account = fmt::format("reused {} of {} fits{}", resumption.reused, wanted, discarded);
  return resumption;
}

void begin_resumption(const Plan& plan, const RunFilter& filter, const Resumption& resumption,
                      Store& store) {
  if (filter.tries_commands && !resumption.discards.whole.empty())
    try_refitted_commands(plan, filter, resumption.work);
  if (filter.redoes()) discard_in_shards(plan, filter, store.folder());
  store.set_outline(resumption.outline, resumption.discards);
}

void require_repeatable(const Plan& plan, SeriesPlace place, const Store& store) {
  Outline stored = store.outline();
  const Series before = stored.cells.at(place.cell).series.at(place.position);
  const Series& now = plan.outline.cells[place.cell].series[place.position];
  require(before.key == now.key,
          "{} cannot be replayed: the content of a file that it reads has changed ({}). Restore "
          "the file, or run into another folder with ‹out›",
          store.folder().string(), stored.describe(stored.cells[place.cell]));
  if (store.finished(now.key, kMostReplicates).empty()) return;
  require_same_names(plan, place, before.provenance, store);
  StalenessByLabel stale;
  note_staleness(now, before.provenance, store, stale);
  if (!stale.empty())
    refuse("{}, so a replay would not repeat them; run the study with ‹refit› {} to redo them",
           stale.begin()->second.reason, shell_word(now.label));
}

std::vector<std::string> describe_other_revisions(const Store& store, const Registry& registry) {
  std::map<std::string, int> current;
  for (const MethodEntry& entry : registry.methods()) current[entry.name] = entry.revision;
  std::vector<std::string> lines;
  std::set<std::string> named;
  each_series(store.outline(), [&](const CellOutline& cell, const Series& series) {
    const auto found = current.find(series.method);
    if (found == current.end() || found->second == series.provenance.revision ||
        store.finished(series.key, cell.replicates).empty() || !named.insert(series.label).second)
      return;
    lines.push_back(fmt::format(
        "the results of '{}' are from revision {} of {}, and this build has revision {}, whose "
        "numbers can differ; run the study with ‹refit› {} to redo them",
        series.label, series.provenance.revision, series.method, found->second,
        shell_word(series.label)));
  });
  return lines;
}

std::vector<std::string> describe_total_failures(const Store& store, const RunFilter& filter) {
  std::map<std::string, std::string> first_failure;
  std::set<std::string> working;
  each_series(store.outline(), [&](const CellOutline& cell, const Series& series) {
    if (!filter.includes(cell, series) || working.contains(series.label)) return;
    const Indices finished = store.finished(series.key, cell.replicates);
    if (!store.succeeded(series.key, cell.replicates).empty()) {
      working.insert(series.label);
    } else if (!finished.empty()) {
      first_failure.try_emplace(series.label, store.find(series.key, finished[0])->failure);
    }
  });
  std::vector<std::string> lines;
  for (const auto& [label, failure] : first_failure) {
    if (working.contains(label)) continue;
    lines.push_back(fmt::format(
        "every fit of '{}' failed, the first with: {}. Once the cause is cured, ‹retry_failed› "
        "fits them again",
        label, shortened(failure, 300)));
  }
  return lines;
}

}  // namespace hdsim
