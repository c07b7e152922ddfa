#include "frontends/api/stores.h"

#include <fmt/format.h>

#include "engine/cluster/slurm.h"
#include "engine/measures/check.h"
#include "engine/plan/resume.h"
#include "engine/store/merge.h"
#include "frontends/api/planning.h"
#include "support/values/text.h"

namespace hdsim {

std::vector<CheckReport> check(const Session& session, const std::filesystem::path& current,
                               const std::filesystem::path& baseline, const CheckOptions& options) {
  return session.in_own_words([&] {
    std::vector<CheckReport> reports;
    const auto compare = [&](const std::filesystem::path& own, const std::filesystem::path& other) {
      reports.push_back(
          check_against(Store::open_to_read(own), Store::open_to_read(other), options));
    };
    for (const std::string& study : Store::subfolders(baseline))
      compare(current / study, baseline / study);
    if (reports.empty()) compare(current, baseline);
    return reports;
  });
}

MergeResult merge(const Session& session, const std::vector<std::string>& folders,
                  const std::filesystem::path& out) {
  constexpr std::size_t kMostGaps = 20;
  return session.in_own_words([&] {
    const bool is_new = !std::filesystem::exists(out);
    // The lock is held until the reports are written.
    Store store = Store::open_to_write(out, [&] {
      session.tell({"waiting for another hdsim process that is writing in " + out.string()});
    });
    MergeReport merged;
    try {
      merged = merge_into({folders.begin(), folders.end()}, store);
    } catch (const InputError&) {
      if (is_new) store.remove_if_unused();
      throw;
    }
    session.tell({fmt::format("merged {} results; {} were there already, and count once",
                              merged.added, merged.repeated)});
    session.warn(merged.warnings);
    std::vector<std::string> gaps = describe_gaps(store);
    if (gaps.size() > kMostGaps) {
      gaps[kMostGaps - 1] =
          fmt::format("... and gaps in {} more series", gaps.size() - kMostGaps + 1);
      gaps.resize(kMostGaps);
    }
    session.warn(gaps);
    const StudyReport report = report_on(session, store);
    return MergeResult{{report.name, out, report.text, describe_total_failures(store, {})},
                       gaps.empty()};
  });
}

SubmitReport submit(const Session& session, const SubmitRequest& request) {
  const RunRequest& run = request.run;
  std::string filters;
  for (const std::string& name : run.settings) filters += " --setting=" + shell_word(name);
  for (const std::string& label : run.methods) filters += " --method=" + shell_word(label);
  const std::string threads =
      request.threads > 0 ? fmt::format(" --threads {}", request.threads) : "";
  const auto task_arguments = [&](Index tasks) {
    return fmt::format(
        R"(run slurm/study.toml --shard "$SLURM_ARRAY_TASK_ID/{}" --out "shards/$SLURM_ARRAY_TASK_ID" --finished-in .{}{}{})",
        tasks, threads, run.study.allow_external ? " --allow-external" : "", filters);
  };
  return session.in_own_words([&] {
    Plan plan = plan_run(session, run);
    const Index asked = plan.outline.settings.replicates;
    SubmitReport report =
        submit_study(plan, {.folder = std::filesystem::absolute(output_folder(run, plan)),
                            .program = request.program,
                            .tasks = request.tasks,
                            .task_arguments = task_arguments,
                            .merge_arguments = "merge shards/* --out ." + threads +
                                               (filters.empty() ? " --require-complete" : ""),
                            .filters = filters,
                            .threads = request.threads,
                            .sbatch_options = request.sbatch_options,
                            .filter = filter_of(run, plan),
                            .dry_run = run.dry_run});
    session.warn(report.warnings);
    tell_of_more_replicates(session, run, asked, plan.outline);
    return report;
  });
}

}  // namespace hdsim
