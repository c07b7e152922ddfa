#include "frontends/api/planning.h"

#include <algorithm>
#include <set>

#include "engine/plan/resume.h"
#include "reports/study/restyle.h"
#include "scenarios/study/extends.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// A subset may name settings that a derived study has left out.
std::vector<std::string> expand_subsets(const std::vector<std::string>& names,
                                        const Outline& outline) {
  std::vector<std::string> settings;
  for (const std::string& name : names) {
    const auto subset = outline.settings.subsets.find(name);
    const std::size_t before = settings.size();
    for (const CellOutline& cell : outline.cells) {
      if (subset != outline.settings.subsets.end() && contains(subset->second, cell.setting))
        settings.push_back(cell.setting);
    }
    if (settings.size() == before) settings.push_back(name);
  }
  return settings;
}

std::set<std::string> series_keys(const Outline& outline) {
  std::set<std::string> keys;
  for (const CellOutline& cell : outline.cells) {
    for (const Series& series : cell.series) keys.insert(series.key);
  }
  return keys;
}

// The series of the folder's setting "default" that this run must keep.
std::set<std::string> default_series(const RunRequest& request,
                                     const std::filesystem::path& folder) {
  std::set<std::string> keys;
  if (!request.shard.empty() || !Store::exists(folder)) return keys;
  try {
    for (const CellOutline& cell : Store::open_to_read(folder).outline().cells) {
      for (const Series& series : cell.series) {
        if (cell.setting == "default" && !contains(request.refit, series.label))
          keys.insert(series.key);
      }
    }
  } catch (const DamagedStore&) {
    // A store without a study has nothing to keep, and the run itself reports any other damage.
  }
  return keys;
}

StudyFile resolved_study(const StudyRequest& request) {
  if (!request.document) return load_study(request.source);
  return resolve_study({*request.document,
                        request.folder.empty() ? std::filesystem::current_path() : request.folder,
                        request.bases});
}

}  // namespace

StudyFile requested_study(const Session& session, const StudyRequest& request) {
  StudyFile file = resolved_study(request);
  if (std::optional<Options> table = Options(file.document, "").table("with_data")) {
    const Value changes = request.data.empty() ? Value() : table->value();
    file.document.erase("with_data");
    for (std::size_t k = 0; k < changes.keys.size(); ++k)
      file.document.entry(changes.keys[k]) = changes.items[k];
  }
  const auto set = [&](const std::string& key, Value value, const char* origin) {
    value.origin = origin;
    override_key(file.document, key, value, options_of(session.registry));
  };
  for (const auto& [key, value] : request.overrides) set(key, value, "‹set›");
  if (request.replicates) set("replicates", Value::of(*request.replicates), "‹replicates›");
  if (request.seed) set("seed", Value::of(*request.seed), "‹seed›");
  if (request.data.empty()) return file;
  const Value* data = file.document.find("data");
  const bool design = data != nullptr && data->find("design") != nullptr;
  require(design || (data != nullptr && data->find("file") != nullptr),
          "‹data› is for studies of real data, and {} simulates all of its own",
          request.source.empty() ? "this one" : request.source);
  set(design ? "data.design" : "data.file",
      Value::of(request.data == "-"
                    ? "-"
                    : std::filesystem::absolute(request.data).lexically_normal().string()),
      "‹data›");
  return file;
}

Plan plan_study(const Session& session, const StudyFile& file, bool allow_external) {
  Plan plan =
      make_plan(file, allow_external ? External::allowed : External::refused, session.registry);
  session.warn(plan.warnings);
  std::set<std::string> told;
  for (const Scenario& scenario : plan.scenarios) {
    for (const std::string& note : scenario.details().notes) {
      if (told.insert(note).second) session.tell({note});
    }
  }
  return plan;
}

Plan plan_study(const Session& session, const StudyRequest& request) {
  return plan_study(session, requested_study(session, request), request.allow_external);
}

Plan plan_run(const Session& session, const RunRequest& request) {
  Plan plan = plan_study(session, request.study);
  const std::filesystem::path folder = output_folder(request, plan);
  if (std::ranges::any_of(plan.outline.cells,
                          [](const CellOutline& cell) { return cell.setting == "default"; }))
    return plan;
  const std::set<std::string> kept = default_series(request, folder);
  if (std::ranges::includes(series_keys(plan.outline), kept)) return plan;
  StudyFile file = resolved_study(request.study);
  std::vector<Value> settings = file.document.entry("setting").as_list();
  settings.emplace(settings.begin())->entry("name") = Value::of(std::string("default"));
  file.document.entry("setting") = Value::list_of(std::move(settings));
  StudyRequest wider = request.study;
  wider.document = file.document;
  wider.folder = file.folder;
  wider.bases = file.bases;
  Session silent = session;
  silent.listener = {};
  try {
    Plan with_default = plan_study(silent, wider);
    if (!std::ranges::includes(series_keys(with_default.outline), kept)) return plan;
    session.tell({fmt::format("the results in {} that have no named setting are kept as 'default'",
                              folder.string())});
    return with_default;
  } catch (const InputError&) {
    // The study is whole only within its settings, so it is not the one that the folder holds.
    return plan;
  }
}

void tell_of_more_replicates(const Session& session, const RunRequest& request, Index asked,
                             const Outline& outline) {
  Index most = 0;
  for (const CellOutline& cell : outline.cells) most = std::max(most, cell.replicates);
  if (most <= asked) return;
  const Note note{request.study.replicates ? Note::Kind::warning : Note::Kind::remark,
                  fmt::format("this folder's study has {} replicates, so all of them are run and "
                              "reported, and not only "
                              "{}; for fewer, choose another folder with ‹out›",
                              most, asked)};
  session.tell({note.line()});
}

RunFilter filter_of(const RunRequest& request, const Plan& plan) {
  RunFilter filter{.settings = expand_subsets(request.settings, plan.outline),
                   .methods = request.methods,
                   .refit = request.refit,
                   .retry_failed = request.retry_failed,
                   .finished_in = request.finished_in};
  if (!request.shard.empty()) filter.shard = Shard::parse(request.shard);
  filter.validate(plan.outline);
  return filter;
}

RunHooks hooks_for(const Session& session) {
  return {.execution = session.execution,
          .warn = [&session](const auto& warnings) { session.warn(warnings); },
          .workers = session.workers};
}

std::filesystem::path output_folder(const RunRequest& request, const Plan& plan) {
  if (!request.out.empty()) return request.out;
  // A study's name is only a name: it must not lead out of results/.
  std::string name = plan.outline.settings.name;
  std::replace(name.begin(), name.end(), '/', '_');
  if (name.empty() || name[0] == '.') name.insert(0, "_");
  const std::filesystem::path folder = std::filesystem::path("results") / name;
  return request.shard.empty()
             ? folder
             : folder / "shards" / std::to_string(Shard::parse(request.shard).index);
}

StudyReport report_on(const Session& session, const Store& store, const Overrides& style,
                      SummaryTable* table) {
  const Outline outline = store.outline();
  const bool runs_commands = outline.cells[0].facts.runs_command ||
                             std::ranges::any_of(outline.cells[0].series, &Series::runs_command);
  // Whoever reads the report has the program, whichever front end made it.
  const ReportCommands commands{
      .run = [](const std::string& file) { return "hdsim run " + file; },
      .replay =
          [&](Index cell, Index replicate, const std::string& label) {
            if (session.replay_command)
              return session.replay_command(store.folder().string(), cell, replicate, label);
            return fmt::format("hdsim replay {} --cell {} --replicate {} --method {}{}",
                               shell_word(store.folder().string()), cell, replicate,
                               shell_word(label), runs_commands ? " --allow-external" : "");
          }};
  const std::vector<std::string> revisions = describe_other_revisions(store, session.registry);
  std::vector<std::string> cautions;
  for (const std::string& line : revisions) cautions.push_back("Warning: " + session.words(line));
  StudyReport report;
  execute(session.execution, [&] {
    const Summary summary = restyled_summary(store, style);
    report = write_study_report(store, summary, commands, cautions);
    if (table != nullptr) *table = summary_table(summary);
  });
  session.warn(report.warnings);
  session.warn(revisions);
  return report;
}

}  // namespace hdsim
