#include "frontends/cli/parser/command_line.h"
#include "support/system/limits.h"

namespace hdsim {

void CommandLine::add_study_options(CLI::App& command) {
  command
      .add_option("--out", run_.request.out,
                  "Results folder (default results/NAME); reusing one resumes or extends")
      ->type_name("DIR");
  command.add_option("--replicates", run_.study.replicates,
                     "Replicates in each cell; with --target-mcse, the cap");
  add_overrides(command, run_.study);
  add_repeatable(command, "--setting", run_.request.settings,
                 "Run only this setting, or subset; repeatable")
      ->type_name("NAME");
  add_repeatable(command, "--method", run_.request.methods, "Run only this method; repeatable")
      ->type_name("LABEL");
  add_repeatable(command, "--refit", run_.request.refit,
                 "Discard this method's stored results and fit it again; repeatable")
      ->type_name("LABEL");
  command.add_flag("--retry-failed", run_.request.retry_failed,
                   "Fit again what is stored as failed");
  command.add_flag("--allow-external", run_.study.allow_external,
                   "Let the study run its external commands");
}

void CommandLine::add_run_options(CLI::App& command) {
  add_study_options(command);
  add_threads(command);
  command.add_option("--shard", run_.request.shard, "Run one of N equal parts, to merge later")
      ->type_name("I/N");
  command
      .add_option("--finished-in", run_.request.finished_in,
                  "With --shard, leave out the fits that this folder holds already")
      ->type_name("DIR")
      ->needs("--shard");
  command
      .add_option("--target-mcse", run_.request.target_mcse,
                  "Run each cell until this precise, as in coverage=0.01")
      ->type_name("MEASURE[:TERM]=VALUE");
  command
      .add_option("--batch", run_.request.batch,
                  "Replicates between looks at that target (default 50)")
      ->check(between(2, kMostReplicates));
  command.add_flag("--dry-run", run_.request.dry_run,
                   "List the cells, with measured estimates of time and memory");
  command.add_flag("--quiet", run_.request.quiet, "Show no progress");
}

void CommandLine::add_running() {
  CLI::App& reproduce =
      add("reproduce", "Run bundled studies, and compare with the published values",
          "spares-table1 --replicates 20", [this] { return reproduce_command(run_); });
  reproduce.add_option("names", run_.studies, "Bundled studies, or tables, power-curves or all")
      ->required();
  CLI::App& run = add("run", "Run a study file", "mine.toml --set data.n=200 --out results/larger",
                      [this] { return run_command(run_); });
  run.add_option("study", run_.studies, "A TOML file")->required()->expected(1);
  add_run_options(reproduce);
  add_run_options(run);
}

void CommandLine::add_solve() {
  CLI::App& solve =
      add("solve",
          "Find the value of a key, such as the sample size, at which a measure meets a target",
          "mine.toml --key data.n --between 20,400 --measure rejection@0.05 --term signals "
          "--target 0.8",
          [this] { return solve_command(run_, solve_); });
  solve.add_option("study", run_.studies, "A TOML file or a bundled study")
      ->required()
      ->expected(1);
  SolveRequest& request = solve_.request;
  solve.add_option("--key", request.key, "A key that takes a number, such as data.n")->required();
  solve.add_option("--between", solve_.between, "The range to search")
      ->type_name("LOW,HIGH")
      ->required();
  solve.add_option("--measure", request.measure, "As summary.csv names it")->required();
  solve.add_option("--term", request.term, "A group or a term (default: signals, or else all)");
  solve.add_option("--target", request.target, "The value that the measure should have")
      ->required();
  add_study_options(solve);
  solve.get_option("--replicates")->description("Replicates at each value that is tried");
  add_threads(solve);
  solve.add_flag("--quiet", run_.request.quiet, "Show no progress");
}

void CommandLine::add_replicates() {
  CLI::App& generate = add("generate", "Write one replicate's data as CSV",
                           "spares-table1 --cell 2 --replicate 7 > data.csv",
                           [this] { return generate_command(replicate_); });
  generate.add_option("study", replicate_.study.source, "A TOML file or a bundled study")
      ->required();
  add_overrides(generate, replicate_.study);
  CLI::App& replay = add("replay", "Fit one replicate of a run again, and print its result",
                         "results/spares-table1 --cell 2 --replicate 7 --method spares",
                         [this] { return replay_command(replicate_); });
  replay.add_option("folder", replicate_.study.source)->required();
  replay.add_option("--method", replicate_.method)->type_name("LABEL")->required();
  for (CLI::App* command : {&generate, &replay}) {
    command->add_flag("--allow-external", replicate_.study.allow_external,
                      "Let the study run its external commands");
    command->add_option("--cell", replicate_.cell, "From 1, as --dry-run lists them");
    command->add_option("--replicate", replicate_.replicate, "From 1")
        ->check(between(1, kMostReplicates));
  }
}

void CommandLine::add_cluster() {
  CLI::App& submit = add(
      "submit", "Run a study as a Slurm array, then merge and report; other options go to sbatch",
      "mine.toml --tasks 50 --partition=short --time=2:00:00", [this] {
        return submit_command({.run = run_,
                               .tasks = tasks_,
                               .tasks_given = app_.get_subcommand("submit")->count("--tasks") > 0,
                               .threads = threads_,
                               .sbatch_options = app_.remaining(true)});
      });
  submit.allow_extras();
  submit.add_option("study", run_.studies, "A TOML file or a bundled study")
      ->required()
      ->expected(1)
      ->allow_extra_args(false);
  add_study_options(submit);
  submit.add_option("--tasks", tasks_, "Tasks in the array (default: as last given, or 20)")
      ->check(between(1, 1'000'000));
  submit.add_option("--threads", threads_, "Threads and CPUs of each job (default: those granted)")
      ->check(between(1, 4096));
  submit.add_flag("--quiet", run_.request.quiet, "Print only warnings and errors");
  submit.add_flag("--dry-run", run_.request.dry_run,
                  "Write the scripts and print the sbatch commands; submit nothing");
  CLI::App& merge =
      add("merge", "Join shards, and report", "results/mine/shards/* --out results/mine",
          [this] { return merge_command(merge_); });
  merge.add_option("folders", merge_.folders)->required();
  merge.add_option("--out", merge_.out)->type_name("DIR")->required();
  merge.add_flag("--require-complete", merge_.require_complete, "Exit 1 if replicates are missing");
  add_threads(merge);
}

}  // namespace hdsim
