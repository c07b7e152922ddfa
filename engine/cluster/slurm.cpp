#include "engine/cluster/slurm.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include "engine/cluster/slurm_commands.h"
#include "engine/plan/resume.h"
#include "engine/store/merge.h"
#include "methods/kernels/instruction_set.h"
#include "support/base/require.h"
#include "support/system/machine.h"
#include "support/system/output_file.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

class Submission {
 public:
  Submission(Plan& plan, const SubmitOptions& options)
      : plan_(&plan), options_(&options), selection_(options.filter) {
    // A login node may lack what a user's command needs.
    selection_.tries_commands = false;
  }

  SubmitReport run() {
    const std::filesystem::path& folder = options_->folder;
    if (!options_->dry_run) {
      store_ = Store::open_to_write(folder);
    } else if (Store::exists(folder)) {
      store_ = Store::open_to_read(folder);
    }
    queue_ = still_queued(split(fact("slurm_jobs"), ' '), fact("slurm_cluster"));
    const Resumption resumption = queue_.tasks.empty() ? resume_idle() : resume_queued();
    report_.lines.push_back(resumption.account);
    for (const std::string& warning : resumption.warnings) report_.warnings.push_back(warning);
    if (resumption.work.empty() && gathered_ == 0) {
      report_.lines.push_back("nothing to submit: every replicate is in " + folder.string());
      if (store_) report_.failures = describe_total_failures(*store_, selection_);
      return report_;
    }
    const Index tasks = choose_tasks();
    const Indices unfinished = unfinished_tasks(tasks);
    if (unfinished.empty() && !queue_.tasks.empty()) {
      report_.lines.push_back(
          fmt::format("nothing to submit: {} tasks are still in the queue", queue_.tasks.size()));
      return report_;
    }
    // A dry run must not change the scripts of jobs that are waiting.
    if (!options_->dry_run || queue_.tasks.empty()) write_scripts(tasks);
    report_.lines.push_back(fmt::format("{} of {} tasks to run; scripts are in {}",
                                        unfinished.size(), tasks, (folder / "slurm").string()));
    if (!unfinished.empty()) submit_array(unfinished, tasks);
    // The merge needs the lock, and may start at once.
    store_.reset();
    sbatch(queue_.arrays.empty()
               ? ""
               : fmt::format("--dependency=afterany:{}", fmt::join(queue_.arrays, ":")),
           "slurm/merge.sh");
    return report_;
  }

 private:
  [[nodiscard]] std::string fact(const std::string& key) const {
    return store_ ? store_->fact(key) : "";
  }

  [[nodiscard]] Index number_fact(const std::string& key, Index fallback) const {
    return static_cast<Index>(parse_number(fact(key)).value_or(static_cast<double>(fallback)));
  }

  Resumption review() { return plan_resumption(*plan_, selection_, store_ ? &*store_ : nullptr); }

  // With all results in the main store, the work can be dealt afresh to any number of tasks.
  void gather_shards() {
    std::vector<std::filesystem::path> shards;
    for (const std::string& name : Store::subfolders(options_->folder / "shards")) {
      const std::filesystem::path shard = options_->folder / "shards" / name;
      const std::string damage = Store::set_aside_if_damaged(shard);
      if (!damage.empty()) report_.warnings.push_back(damage);
      if (Store::exists(shard)) shards.push_back(shard);
    }
    if (!shards.empty()) gathered_ += merge_into(shards, *store_).added;
  }

  Resumption resume_idle() {
    if (options_->dry_run) return review();
    // Shards may disagree in what is to be refitted, so that goes before they are gathered.
    const bool refits = !selection_.refit.empty();
    if (!refits) gather_shards();
    Resumption resumption = review();
    begin_resumption(*plan_, selection_, resumption, *store_);
    selection_.refit.clear();
    selection_.retry_failed = false;
    if (refits) {
      gather_shards();
      resumption.work = review().work;
    }
    return resumption;
  }

  Resumption resume_queued() {
    const auto require_idle = [&](bool unchanged, std::string_view change) {
      require(unchanged,
              "{} tasks of this study are still in the queue, so {}. Nothing was changed; wait for "
              "them, or end them with: scancel {}",
              queue_.tasks.size(), change, fmt::join(queue_.arrays, " "));
    };
    require_idle(!selection_.redoes(), "nothing can be refitted or retried yet");
    Resumption resumption = review();
    const Outline stored = store_->outline();
    require_idle(stored.document.document() == plan_->outline.document.document() &&
                     stored.cells.size() == plan_->cells.size(),
                 "it cannot be extended or changed yet");
    require_idle(fact("slurm_selection") == options_->filters,
                 "‹setting› and ‹method› must stay as they were");
    for (std::size_t c = 0; c < stored.cells.size(); ++c) {
      for (std::size_t k = 0; k < stored.cells[c].series.size(); ++k) {
        const Provenance& queued = stored.cells[c].series[k].provenance;
        const Provenance& now = resumption.outline.cells[c].series.at(k).provenance;
        require_idle(queued.revision == now.revision && queued.changed_file(now).empty() &&
                         !queued.names_differ(now),
                     "its methods and files must stay as they were");
      }
    }
    return resumption;
  }

  [[nodiscard]] Index tasks_asked() const {
    return options_->tasks.value_or(number_fact("slurm_tasks_asked", SubmitOptions::kUsualTasks));
  }

  Index choose_tasks() {
    const Index asked = tasks_asked();
    const Index allowed = most_array_tasks();
    const Index data_sets = std::ssize(pending_work(*plan_, selection_, nullptr));
    const Index possible = std::min({asked, allowed, data_sets});
    const Index tasks = queue_.tasks.empty() ? possible : number_fact("slurm_tasks", possible);
    if (tasks != asked) {
      report_.lines.push_back(
          fmt::format("the array has {} tasks, not {}: {}", tasks, asked,
                      tasks != possible  ? "it keeps its size while any of them is in the queue"
                      : tasks == allowed ? "this Slurm allows no more"
                                         : "there are no more data sets than that"));
    }
    return tasks;
  }

  [[nodiscard]] Indices unfinished_tasks(Index tasks) const {
    std::vector<FinishedReplicates> sources;
    if (store_) sources.push_back(remembered(kept_replicates(*plan_, selection_, *store_)));
    Indices unfinished;
    for (Index task = 1; task <= tasks; ++task) {
      if (queue_.tasks.contains(task)) continue;
      RunFilter filter = selection_;
      filter.shard = {task, tasks};
      const std::filesystem::path folder = options_->folder / "shards" / std::to_string(task);
      std::optional<Store> shard;
      std::vector<FinishedReplicates> with_shard = sources;
      if (Store::exists(folder) && Store::damage(folder).empty()) {
        shard = Store::open_to_read(folder);
        with_shard.push_back(kept_replicates(*plan_, filter, *shard));
      }
      if (!work_not_in(*plan_, filter, with_shard).empty()) unfinished.push_back(task);
    }
    return unfinished;
  }

  // Every task asks the main store the same questions.
  static FinishedReplicates remembered(const FinishedReplicates& source) {
    return [source, answers = std::make_shared<std::map<std::pair<std::string, Index>, Indices>>()](
               const std::string& key, Index last) {
      const auto [answer, is_new] = answers->try_emplace({key, last});
      if (is_new) answer->second = source(key, last);
      return answer->second;
    };
  }

  // A portable program looks for its methods beside itself, and each node picks its own build.
  static void pin_kernels(const std::filesystem::path& copy) {
    std::filesystem::path folder = file_holding(reinterpret_cast<const void*>(&instruction_set));
    while (folder.has_relative_path() && folder.filename() != copy.filename())
      folder = folder.parent_path();
    std::error_code absent;
    if (!folder.has_relative_path() || std::filesystem::equivalent(folder, copy, absent)) return;
    std::filesystem::remove_all(copy);
    std::filesystem::copy(folder, copy, std::filesystem::copy_options::recursive);
  }

  // The jobs run a copy, so that a rebuild or an upgrade cannot reach them while they wait.
  std::string pin_program() {
    const std::filesystem::path copy = options_->folder / "slurm/hdsim";
    if (queue_.tasks.empty() || !std::filesystem::exists(copy)) {
      const std::filesystem::path draft = copy.string() + ".part";
      std::filesystem::remove(draft);
      std::filesystem::copy_file(options_->program, draft);
      std::filesystem::rename(draft, copy);
      pin_kernels(copy.parent_path() / "hdsim-kernels");
    }
    if (access(copy.c_str(), X_OK) == 0) return "slurm/hdsim";
    const std::string original = std::filesystem::canonical(options_->program).string();
    report_.warnings.push_back(fmt::format(
        "programs cannot run from {}, so the jobs use {}; do not rebuild it until they end",
        options_->folder.string(), original));
    return shell_word(original);
  }

  // Slurm reads % and \ as patterns even in the working folder's name, so there the shell logs.
  [[nodiscard]] std::string logging(const std::string& for_slurm,
                                    const std::string& for_shell) const {
    const std::string folder = std::filesystem::weakly_canonical(options_->folder).string();
    return folder.find_first_of("%\\") == std::string::npos
               ? fmt::format("#SBATCH --output=slurm/{}.log\n", for_slurm)
               : fmt::format("#SBATCH --output=/dev/null\nexec >>\"slurm/{}.log\" 2>&1\n",
                             for_shell);
  }

  // Both scripts run in the results folder.
  void write_scripts(Index tasks) {
    const std::filesystem::path folder = options_->folder / "slurm";
    write_file(folder / "study.toml", plan_->outline.document.document());
    const std::string program = pin_program();
    const std::string cpus =
        options_->threads > 0 ? fmt::format("#SBATCH --cpus-per-task={}\n", options_->threads) : "";
    write_file(folder / "array.sh",
               fmt::format("#!/bin/sh\n#SBATCH --job-name=hdsim\n#SBATCH --open-mode=append\n"
                           "#SBATCH --requeue\n{}{}exec {} {}\n",
                           cpus, logging("task-%a", "task-$SLURM_ARRAY_TASK_ID"), program,
                           options_->task_arguments(tasks)));
    write_file(folder / "merge.sh",
               fmt::format("#!/bin/sh\n#SBATCH --job-name=hdsim-merge\n{}{}exec {} {}\n", cpus,
                           logging("merge", "merge"), program, options_->merge_arguments));
  }

  void submit_array(const Indices& unfinished, Index tasks) {
    const SlurmJob job = sbatch("--array=" + number_ranges(unfinished), "slurm/array.sh");
    queue_.arrays.insert(job.number);
    if (options_->dry_run) return;
    store_->set_fact("slurm_jobs", fmt::format("{}", fmt::join(queue_.arrays, " ")));
    store_->set_fact("slurm_cluster", job.cluster);
    store_->set_fact("slurm_tasks", std::to_string(tasks));
    store_->set_fact("slurm_tasks_asked", std::to_string(tasks_asked()));
    store_->set_fact("slurm_selection", options_->filters);
  }

  SlurmJob sbatch(const std::string& flag, const std::string& script) {
    std::vector<std::string> arguments = options_->sbatch_options;
    if (!flag.empty()) arguments.push_back(flag);
    arguments.push_back(script);
    const std::string line = sbatch_line(arguments, options_->folder);
    SlurmJob job =
        options_->dry_run ? SlurmJob{"ARRAY_JOB"} : submit_job(arguments, options_->folder);
    report_.lines.push_back(options_->dry_run ? line : fmt::format("job {}: {}", job.number, line));
    return job;
  }

  Plan* plan_;
  const SubmitOptions* options_;
  RunFilter selection_;
  std::optional<Store> store_;
  Queue queue_;
  /// Results that were only in shards, and so are in no report yet.
  Index gathered_ = 0;
  SubmitReport report_;
};

}  // namespace

SubmitReport submit_study(Plan& plan, const SubmitOptions& options) {
  return Submission(plan, options).run();
}

}  // namespace hdsim
