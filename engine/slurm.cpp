#include "engine/slurm.h"

#include <fstream>
#include <set>

#include <fmt/format.h>

#include "engine/external/process.h"
#include "engine/merge.h"
#include "methods/core/require.h"
#include "scenarios/files/output_file.h"
#include "scenarios/text.h"

namespace hdsim {
namespace {

// Tasks count from 1, and Slurm wants each index below MaxArraySize.
Index most_array_tasks() {
  for (const std::string& line : split(run_program({"scontrol", "show", "config"}).text, '\n')) {
    const std::vector<std::string> sides = split(line, '=');
    if (sides.size() == 2 && sides[0] == "MaxArraySize")
      return std::max<Index>(1, static_cast<Index>(parse_number(sides[1]).value_or(1001)) - 1);
  }
  return 1000;
}

struct Queue {
  std::set<Index> tasks;
  std::set<std::string> arrays;
};

Queue still_queued(const std::vector<std::string>& submitted) {
  Queue queue;
  if (submitted.empty()) return queue;
  const CommandOutput listing =
      run_program({"squeue", "--me", "--noheader", "--array",
                   "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED,REQUEUED", "--format=%F %K"});
  if (!listing.succeeded)
    throw std::runtime_error("cannot tell which tasks are still queued: squeue said " +
                             listing.text);
  for (const std::string& line : split(listing.text, '\n')) {
    const std::vector<std::string> words = split(line, ' ');
    if (words.size() != 2 ||
        std::find(submitted.begin(), submitted.end(), words[0]) == submitted.end())
      continue;
    queue.arrays.insert(words[0]);
    queue.tasks.insert(static_cast<Index>(parse_number(words[1]).value_or(0)));
  }
  return queue;
}

// Both scripts run in the results folder.
void write_scripts(const Plan& plan, const SubmitOptions& options, Index tasks) {
  const std::string program = shell_word(options.program.string());
  std::string flags = options.external == External::allowed ? " --allow-external" : "";
  for (const std::string& name : options.selection.settings)
    flags += " --setting=" + shell_word(name);
  for (const std::string& label : options.selection.methods)
    flags += " --method=" + shell_word(label);
  const bool whole = options.selection.settings.empty() && options.selection.methods.empty();
  write_file(options.folder / "slurm/study.toml", plan.outline.document.document());
  write_file(
      options.folder / "slurm/array.sh",
      fmt::format("#!/bin/sh\n#SBATCH --job-name=hdsim\n#SBATCH "
                  "--output=slurm/task-%a.log\n#SBATCH --open-mode=append\n#SBATCH --requeue\n"
                  "exec {} run slurm/study.toml --shard \"$SLURM_ARRAY_TASK_ID/{}\" --out "
                  "\"shards/$SLURM_ARRAY_TASK_ID\"{}\n",
                  program, tasks, flags));
  write_file(
      options.folder / "slurm/merge.sh",
      fmt::format("#!/bin/sh\n#SBATCH --job-name=hdsim-merge\n#SBATCH --output=slurm/merge.log\n"
                  "exec {} merge shards/* --out .{}\n",
                  program, whole ? " --require-complete" : ""));
}

Indices unfinished_tasks(const Plan& plan, const SubmitOptions& options, Index tasks,
                         const Queue& queue) {
  Indices unfinished;
  for (Index task = 1; task <= tasks; ++task) {
    if (queue.tasks.contains(task)) continue;
    Selection selection = options.selection;
    selection.shard = {task, tasks};
    const std::filesystem::path folder = options.folder / "shards" / std::to_string(task);
    std::optional<Store> store;
    try {
      store = Store::open_to_read(folder);
    } catch (const InputError&) {
      // The task never began, or was ended before it had saved its study.
    }
    if (!pending_work(plan, selection, store ? &*store : nullptr).empty())
      unfinished.push_back(task);
  }
  return unfinished;
}

// Returns the job's number.
std::string sbatch(const SubmitOptions& options, const std::string& flag, const std::string& script,
                   std::vector<std::string>& log) {
  std::vector<std::string> arguments{"sbatch", "--parsable"};
  arguments.insert(arguments.end(), options.sbatch_options.begin(), options.sbatch_options.end());
  if (!flag.empty()) arguments.push_back(flag);
  arguments.push_back(script);
  std::string shown = "cd " + shell_word(options.folder.string()) + " &&";
  for (const std::string& argument : arguments) shown += " " + shell_word(argument);
  if (options.dry_run) {
    log.push_back(shown);
    return "ARRAY_JOB";
  }
  const CommandOutput output = run_program(arguments, options.folder);
  const std::vector<std::string> lines = split(output.text, '\n');
  if (!output.succeeded || lines.empty())
    throw std::runtime_error(
        fmt::format("sbatch failed: {}\nThe command was: {}", trimmed(output.text), shown));
  std::string job = lines.back().substr(0, lines.back().find(';'));
  log.push_back(fmt::format("job {}: {}", job, shown));
  return job;
}

}  // namespace

std::vector<std::string> submit_study(Plan& plan, const SubmitOptions& options) {
  for (const std::string& option : options.sbatch_options) {
    require(!option.starts_with("--array") && !option.starts_with("-a") &&
                !option.starts_with("--chdir") && !option.starts_with("-D"),
            "{}: submit sets this sbatch option itself; --tasks sets the array's size", option);
  }
  std::optional<Store> store;
  if (!options.dry_run) {
    store = Store::open_to_write(options.folder);
    store->adopt(plan.outline);
  } else if (Store::exists(options.folder)) {
    store = Store::open_to_read(options.folder);
    extend_outline(store->outline(), plan.outline, options.folder.string());
  }
  if (store && pending_work(plan, options.selection, &*store).empty())
    return {"nothing to submit: every replicate is in " + options.folder.string()};

  const std::string earlier_tasks = store ? store->fact("slurm_tasks") : "";
  const std::vector<std::string> earlier_jobs = split(store ? store->fact("slurm_jobs") : "", ' ');
  const Index tasks = !earlier_tasks.empty()
                          ? std::stol(earlier_tasks)
                          : std::min({options.tasks, most_array_tasks(),
                                      std::ssize(pending_work(plan, options.selection, nullptr))});
  Queue queue = still_queued(earlier_jobs);
  const Indices unfinished = unfinished_tasks(plan, options, tasks, queue);
  if (unfinished.empty() && !queue.tasks.empty())
    return {fmt::format("nothing to submit: {} tasks are still in the queue", queue.tasks.size())};

  // A dry run must not change the scripts of jobs that are waiting.
  if (!options.dry_run || queue.tasks.empty()) write_scripts(plan, options, tasks);
  std::vector<std::string> log{fmt::format("{} of {} tasks to run; scripts are in {}",
                                           unfinished.size(), tasks,
                                           (options.folder / "slurm").string())};
  if (!unfinished.empty()) {
    const std::string job =
        sbatch(options, "--array=" + number_ranges(unfinished), "slurm/array.sh", log);
    queue.arrays.insert(job);
    if (!options.dry_run) {
      store->set_fact("slurm_tasks", std::to_string(tasks));
      store->set_fact("slurm_jobs", fmt::format("{}", fmt::join(queue.arrays, " ")));
    }
  }
  // The merge needs the lock, and may start at once.
  store.reset();
  sbatch(options,
         queue.arrays.empty()
             ? ""
             : fmt::format("--dependency=afterany:{}", fmt::join(queue.arrays, ":")),
         "slurm/merge.sh", log);
  return log;
}

}  // namespace hdsim
