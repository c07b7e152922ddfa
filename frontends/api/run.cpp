#include "frontends/api/run.h"

#include "engine/run/orders.h"
#include "engine/run/precision.h"
#include "frontends/api/planning.h"
#include "reports/fit/fit_report.h"
#include "scenarios/study/bundled.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

std::string estimates_text(const Plan& plan, const RunFilter& filter) {
  const CostEstimate cost = estimate_cost(plan, filter);
  Table table{.header = {"cell", "setting", "n", "p", "replicates", "on one thread"},
              .label_columns = 2};
  double total = 0;
  for (std::size_t c = 0; c < plan.cells.size(); ++c) {
    if (cost.cell_seconds[c] == 0) continue;
    const CellOutline& cell = plan.outline.cells[c];
    const Scenario& scenario = plan.scenarios[plan.cells[c].scenario];
    total += cost.cell_seconds[c];
    table.rows.push_back({{std::to_string(c + 1)},
                          {plan.outline.describe(cell)},
                          {std::to_string(scenario.rows())},
                          {std::to_string(scenario.columns())},
                          {std::to_string(cell.replicates)},
                          {duration_words(cost.cell_seconds[c])}});
  }
  const std::string totals = fmt::format(
      "{} cells. Estimated time: {} on {} threads. Estimated memory: {:.0f} MB. Nothing was "
      "written.",
      table.rows.size(), duration_words(total / worker_count()), worker_count(), cost.bytes / 1e6);
  return render_text({plan.outline.settings.title, {table, Paragraph{totals}}}, table.rows.size());
}

std::optional<PrecisionTarget> precision_target(const RunRequest& request, const Plan& plan) {
  if (request.target_mcse.empty()) return std::nullopt;
  require(request.shard.empty(),
          "‹target_mcse› needs all of a cell's replicates, so it cannot be used with ‹shard›");
  PrecisionTarget target = PrecisionTarget::parse(request.target_mcse, plan.outline.settings);
  target.batch = request.batch;
  target.cap = request.study.replicates.value_or(target.cap);
  return target;
}

Store open_for_run(const Session& session, const RunRequest& request,
                   const std::filesystem::path& folder) {
  // A shard is only a means to the merged store, so it can start afresh.
  if (!request.shard.empty()) {
    if (const std::string damage = Store::set_aside_if_damaged(folder); !damage.empty())
      session.warn({damage});
  }
  Store store = Store::open_to_write(folder);
  if (const std::string version = store.fact("version");
      !version.empty() && version != HDSIM_VERSION)
    session.warn({fmt::format("this folder holds results from hdsim {}, and this is {}", version,
                              HDSIM_VERSION)});
  return store;
}

RunResult run_plan(const Session& session, Plan& plan, const RunRequest& request,
                   const std::filesystem::path& folder, std::vector<StudyReport>& reports) {
  const std::string name = plan.outline.settings.name;
  const RunFilter filter = filter_of(request, plan);
  const std::optional<PrecisionTarget> target = precision_target(request, plan);
  if (request.dry_run) {
    RunResult estimate{.name = name};
    execute(session.execution, [&] { estimate.text = estimates_text(plan, filter); });
    return estimate;
  }
  const Index asked = target ? target->cap : plan.outline.settings.replicates;
  Store store = open_for_run(session, request, folder);
  RunHooks hooks = hooks_for(session);
  hooks.resumed = [&](const Resumption& resumption) {
    session.warn(resumption.warnings);
    if (!request.quiet || resumption.reused > 0) session.tell({name + ": " + resumption.account});
    tell_of_more_replicates(session, request, asked, resumption.outline);
  };
  if (target) {
    for (const std::string& cell : run_to_precision(plan, filter, *target, store, hooks))
      session.warn({fmt::format(
          "{}: the target was not met within {} replicates; ‹replicates› sets that cap", cell,
          target->cap)});
  } else {
    run_study(plan, filter, store, hooks);
  }
  store.set_fact("command", request.command);
  store.set_fact("shard", request.shard);
  RunResult result{
      .name = name, .folder = folder, .failures = describe_total_failures(store, filter)};
  result.text = reports.emplace_back(report_on(session, store, {}, &result.summary)).text;
  if (!request.quiet) session.tell({"report: " + (folder / "report.html").string()});
  for (std::string& failure : result.failures) failure = session.words(failure);
  return result;
}

std::vector<std::string> expand_groups(const std::vector<std::string>& words) {
  std::vector<std::string> names;
  for (const std::string& word : words) {
    const std::vector<std::string> group = bundled_group(word);
    for (const std::string& name : group.empty() ? std::vector{word} : group) {
      if (!contains(names, name)) names.push_back(name);
    }
  }
  return names;
}

// In a group, a refit reaches the studies that have the method.
RunRequest request_for(const Plan& plan, RunRequest request) {
  const std::vector<Series>& methods = plan.outline.cells[0].series;
  std::erase_if(request.refit, [&](const std::string& label) {
    return std::none_of(methods.begin(), methods.end(),
                        [&](const Series& series) { return series.label == label; });
  });
  return request;
}

void validate_group(std::vector<Plan>& plans, const RunRequest& request,
                    const std::filesystem::path& home) {
  std::vector<std::string> unmatched = request.refit;
  for (const Plan& plan : plans) {
    for (const std::string& label : request_for(plan, request).refit) std::erase(unmatched, label);
  }
  if (!unmatched.empty()) refuse("‹refit› {}: none of these studies has that method", unmatched[0]);
  // Otherwise the replicates, or the store itself, are settled only as each study runs.
  const bool settled = !request.dry_run && request.target_mcse.empty() && request.shard.empty();
  for (Plan& plan : plans) {
    const RunFilter filter = filter_of(request_for(plan, request), plan);
    const std::filesystem::path folder = home / plan.outline.settings.name;
    if (!settled || !Store::exists(folder)) continue;
    const Store store = Store::open_to_write(folder);
    plan_resumption(plan, filter, &store);
  }
}

// A group passes over the studies of real data that cannot run, unless they were named.
std::vector<Plan> plan_group(const Session& session, const std::vector<std::string>& words,
                             const RunRequest& request) {
  const std::vector<std::string> names = expand_groups(words);
  std::vector<Plan> plans;
  for (const std::string& name : names) {
    const bool real = needs_data(name);
    StudyRequest study = request.study;
    study.source = name;
    if (!real && names.size() > 1) study.data.clear();
    try {
      plans.push_back(plan_study(session, study));
    } catch (const InputError& error) {
      if (!real || contains(words, name)) throw;
      session.tell(
          {"skipping " + name + ": " +
           (study.data.empty() ? "it needs real data; pass the file with ‹data›" : error.what())});
    }
  }
  return plans;
}

// Whatever only draws data or fits them has no need of the measures' code, or of leave to run it.
StudyFile without_measures(StudyFile file) {
  file.document.erase("measure");
  if (Value* report = file.document.find("report")) report->erase("measures");
  return file;
}

void require_cell(const Plan& plan, Index cell) {
  require(cell >= 1 && cell <= std::ssize(plan.cells), "‹cell› {}: the study has cells 1 to {}",
          cell, plan.cells.size());
}

}  // namespace

RunResult run(const Session& session, const RunRequest& request,
              const std::function<void(const std::string&)>& began) {
  return session.in_own_words([&] {
    Plan plan = plan_run(session, request);
    if (began) began(plan.outline.settings.name);
    std::vector<StudyReport> reports;
    return run_plan(session, plan, request, output_folder(request, plan), reports);
  });
}

std::string reproduce(const Session& session, const std::vector<std::string>& names,
                      const RunRequest& request, const StudyWatcher& watcher) {
  return session.in_own_words([&] {
    std::vector<Plan> plans = plan_group(session, names, request);
    const bool alone = expand_groups(names).size() == 1;
    const std::filesystem::path home = request.out.empty() ? "results" : request.out;
    if (!alone) validate_group(plans, request, home);
    std::vector<StudyReport> reports;
    for (Plan& plan : plans) {
      const std::string name = plan.outline.settings.name;
      RunRequest own = alone ? request : request_for(plan, request);
      if (!alone && !own.finished_in.empty()) own.finished_in += "/" + name;
      if (watcher.began) watcher.began(name);
      RunResult result =
          run_plan(session, plan, own, alone ? output_folder(request, plan) : home / name, reports);
      if (!alone) result.text += '\n';
      if (watcher.ended) watcher.ended(result);
    }
    if (alone || reports.empty()) return std::string();
    std::string totals = write_index(reports, home);
    if (!request.quiet) session.tell({"index: " + (home / "index.html").string()});
    return totals;
  });
}

Sample generate(const Session& session, const StudyRequest& study, Index cell, Index replicate) {
  return session.in_own_words([&] {
    StudyFile file = without_measures(requested_study(session, study));
    // No method runs here, so only a generator's command needs permission.
    bool runs_command = false;
    for (const Cell& each : expand_cells(file.document, options_of(session.registry)))
      runs_command = runs_command || each.data.find("command") != nullptr;
    const Plan plan = make_plan(
        file, study.allow_external || !runs_command ? External::allowed : External::refused,
        session.registry);
    require_cell(plan, cell);
    Sample sample;
    execute(session.execution, [&] {
      const PlannedCell& planned = plan.cells[cell - 1];
      sample = plan.scenarios[planned.scenario].generate(replicate);
      if (planned.test_n > 0) sample.test = sample.draw_test_rows(planned.test_n);
      sample.draw_test_rows = {};
    });
    session.warn(sample.warnings);
    return sample;
  });
}

Fit replay(const Session& session, const std::filesystem::path& folder, Index cell, Index replicate,
           const std::string& label, bool allow_external) {
  return session.in_own_words([&] {
    const Store store = Store::open_to_read(folder);
    const Plan plan =
        make_plan(without_measures({store.outline().document}),
                  allow_external ? External::allowed : External::refused, session.registry);
    require_cell(plan, cell);
    RunFilter{.methods = {label}}.validate(plan.outline);
    const std::vector<Series>& all = plan.outline.cells[cell - 1].series;
    const auto series = std::find_if(all.begin(), all.end(),
                                     [&](const Series& each) { return each.label == label; });
    require(series != all.end(), "‹method› {}: cell {} has no such method", label, cell);
    const SeriesPlace place{cell - 1, series - all.begin()};
    require_repeatable(plan, place, store);
    Outcome outcome;
    execute(session.execution, [&] { outcome = run_replicate(plan, {place}, replicate)[0]; });
    if (!outcome.failure.empty()) throw FitError(outcome.failure);
    Fit fitted{series->method, label, outcome.result, series->traits, fit_notes(outcome.result)};
    session.tell(fitted.notes);
    return fitted;
  });
}

std::string fill_orders(const Session& session, const std::string& study,
                        const std::vector<std::string>& orders, bool allow_external,
                        const std::function<void(const std::string&)>& began) {
  return session.in_own_words([&] {
    const Plan plan =
        make_plan(without_measures({parse_toml(study, "the study")}),
                  allow_external ? External::allowed : External::refused, session.registry);
    if (began) began(plan.outline.settings.name);
    OutcomeBatch batch;
    execute(session.execution, [&] { batch = fit_orders(plan, orders); });
    return encode_batch(batch);
  });
}

}  // namespace hdsim
