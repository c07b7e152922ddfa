#include <functional>
#include <span>

#include <CLI/CLI.hpp>

#include "cli/commands.h"
#include "engine/machine.h"
#include "scenarios/limits.h"
#include "scenarios/text.h"

namespace hdsim {
namespace {

/// The parser, with the values that it fills in.
class CommandLine {
 public:
  explicit CommandLine(const std::string& typed) {
    run_.command = fit_.command = typed;
    app_.set_version_flag("--version", "hdsim " HDSIM_VERSION);
    app_.require_subcommand(0, 1);
    app_.footer(
        "Example:\n  hdsim reproduce spares-table1\n\nExit status: 0 done, 1 failed, 2 bad usage "
        "or input, 130 interrupted.");
    add_browsing();
    add_running();
    add_replicates();
    add_fit();
    add_check();
    add_cluster();
  }

  int run(int count, char** words) {
    try {
      app_.parse(count, words);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? kDone : kBadInput;
    }
    set_threads(threads_ > 0 ? threads_ : granted_threads());
    for (const auto& [command, action] : actions_) {
      if (command->parsed()) return action();
    }
    std::cerr << app_.help();
    return kBadInput;
  }

 private:
  CLI::App& add(const std::string& name, const std::string& purpose, const std::string& example,
                std::function<int()> action) {
    CLI::App* command =
        app_.add_subcommand(name, purpose)->footer("Example:\n  hdsim " + name + " " + example);
    actions_.emplace_back(command, std::move(action));
    return *command;
  }

  // Each use of the option takes one value, so that it cannot swallow a positional argument.
  static CLI::Option* add_repeatable(CLI::App& command, const std::string& name,
                                     std::vector<std::string>& values, const std::string& help) {
    return command.add_option(name, values, help)->allow_extra_args(false);
  }

  static CLI::Validator between(Index low, Index high) {
    return CLI::Range(low, high).description("");
  }

  void add_threads(CLI::App& command) {
    command.add_option("--threads", threads_, "Threads (default: the processors granted)")
        ->check(between(1, 4096));
  }

  static void add_overrides(CLI::App& command, StudyArguments& study) {
    command.add_option("--seed", study.seed, "Seed, in place of the study's");
    add_repeatable(command, "--set", study.assignments, "Override a key of the study; repeatable")
        ->type_name("KEY=VALUE");
    command.add_option("--data", study.data, "The file, for a study of real data")
        ->type_name("FILE");
  }

  void add_study_options(CLI::App& command) {
    command
        .add_option("--out", run_.out,
                    "Results folder (default results/NAME); reusing one resumes or extends")
        ->type_name("DIR");
    command.add_option("--replicates", run_.study.replicates,
                       "Replicates in each cell; with --target-mcse, the cap");
    add_overrides(command, run_.study);
    add_repeatable(command, "--setting", run_.settings, "Run only this setting; repeatable")
        ->type_name("NAME");
    add_repeatable(command, "--method", run_.methods, "Run only this method; repeatable")
        ->type_name("LABEL");
    command.add_flag("--allow-external", run_.study.allow_external,
                     "Let the study run its external commands");
  }

  void add_browsing() {
    add("list", "List the bundled studies, or the methods with their options", "methods",
        [this] { return list_command(name_); })
        .add_option("what", name_)
        ->check(CLI::IsMember({"studies", "methods"}));
    add("show", "Print a bundled study file, to copy and edit", "spares-table1 > mine.toml",
        [this] { return show_command(name_); })
        .add_option("name", name_)
        ->required();
    CLI::App& report = add("report", "Remake the reports from a store, also for a partial run",
                           "results/spares-table1", [this] { return report_command(name_); });
    report.add_option("folder", name_)->required();
    add_threads(report);
    add("export", "Write every replicate's result as long CSV",
        "results/spares-table1 > replicates.csv", [this] { return export_command(name_); })
        .add_option("folder", name_)
        ->required();
  }

  void add_running() {
    CLI::App& reproduce =
        add("reproduce", "Run bundled studies, and compare with the published values",
            "spares-table1 --replicates 20", [this] { return reproduce_command(run_); });
    reproduce.add_option("names", run_.studies, "Bundled studies, or tables, power-curves or all")
        ->required();
    CLI::App& run =
        add("run", "Run a study file", "mine.toml --set data.n=200 --out results/larger",
            [this] { return run_command(run_); });
    run.add_option("study", run_.studies, "A TOML file")->required()->expected(1);
    for (CLI::App* command : {&reproduce, &run}) {
      add_study_options(*command);
      add_threads(*command);
      command->add_option("--shard", run_.shard, "Run one of N equal parts, to merge later")
          ->type_name("I/N");
      command
          ->add_option("--target-mcse", run_.target_mcse,
                       "Run each cell until this precise, as in coverage=0.01")
          ->type_name("MEASURE[:TERM]=VALUE");
      command
          ->add_option("--batch", run_.batch,
                       "Replicates between looks at that target (default 50)")
          ->check(between(2, kMostReplicates));
      command->add_flag("--dry-run", run_.dry_run,
                        "List the cells, with measured estimates of time and memory");
      command->add_flag("--quiet", run_.quiet, "Show no progress");
    }
  }

  void add_replicates() {
    CLI::App& generate = add("generate", "Write one replicate's data as CSV",
                             "spares-table1 --cell 2 --replicate 7 > data.csv",
                             [this] { return generate_command(replicate_); });
    generate.add_option("study", replicate_.source, "A TOML file or a bundled study")->required();
    add_overrides(generate, replicate_.study);
    CLI::App& replay = add("replay", "Fit one replicate of a run again, and print its result",
                           "results/spares-table1 --cell 2 --replicate 7 --method spares",
                           [this] { return replay_command(replicate_); });
    replay.add_option("folder", replicate_.source)->required();
    replay.add_option("--method", replicate_.method)->type_name("LABEL")->required();
    replay.add_flag("--allow-external", replicate_.study.allow_external,
                    "Let the study run its external commands");
    for (CLI::App* command : {&generate, &replay}) {
      command->add_option("--cell", replicate_.cell, "From 1, as --dry-run lists them");
      command->add_option("--replicate", replicate_.replicate, "From 1")
          ->check(between(1, kMostReplicates));
    }
  }

  void add_fit() {
    CLI::App& fit = add("fit", "Run one method on your own data",
                        "genes.csv --method ssglm --response tissue --set resamples=1000",
                        [this] { return fit_command(fit_); });
    DataFileOptions& file = fit_.file;
    fit.add_option("data", fit_.data, "A delimited text file, plain or gzip; - for standard input")
        ->required();
    fit.add_option("--method", fit_.method, "See hdsim list methods")->required();
    fit.add_option("--response", file.response, "The response's column (default y)")
        ->expected(1)
        ->allow_extra_args(false);
    fit.add_option("--family", fit_.family,
                   "Default: binomial for a two-valued response, else gaussian")
        ->check(CLI::IsMember({"gaussian", "binomial", "poisson", "gaussian-graphical"}));
    add_repeatable(fit, "--set", fit_.assignments, "An option of the method; repeatable")
        ->type_name("KEY=VALUE");
    fit.add_option("--format", fit_.format, "A table of the leading terms, or CSV of all")
        ->check(CLI::IsMember({"table", "csv"}));
    fit.add_option("--top", fit_.top, "Rows of the table (default 30)")
        ->check(between(1, kMostEntries));
    fit.add_option("--seed", fit_.seed, "Default 1");
    add_threads(fit);
    fit.add_option("--out", fit_.out, "Also write a report with figures")->type_name("DIR");
    fit.add_option("--edges", fit_.edges, "Also write a graph's selected edges as CSV")
        ->type_name("FILE");
    fit.add_flag("--allow-external", fit_.allow_external,
                 "Let the method external run its command");
    fit.add_option("--response-file", file.response_file,
                   "Take the response from this file, matched by row name")
        ->type_name("FILE");
    fit.add_option("--positive", file.positive, "The level of a two-valued response to code as 1");
    fit.add_option("--row-names", file.row_names, "A column that names the rows");
    add_repeatable(fit, "--drop", file.drop, "Columns to leave out; repeatable");
    add_repeatable(fit, "--categorical", file.categorical,
                   "Columns to code as indicators; repeatable");
    fit.add_flag("--drop-missing", file.drop_missing, "Leave out rows with a missing cell");
    fit.add_flag("--transpose", file.transpose, "The file has a row for each variable");
    fit.add_option_function<std::string>(
           "--decimal",
           [&file](const std::string& mark) {
             file.decimal = mark == "comma" ? DecimalMark::comma : DecimalMark::point;
           },
           "The decimal mark, where it is in doubt")
        ->check(CLI::IsMember({"point", "comma"}));
    fit.add_option("--most-variable", file.most_variable,
                   "Keep only this many columns, those of largest variance")
        ->check(between(1, kMostColumns));
    fit.add_flag("--scale", file.scale, "Give each predictor mean 0 and standard deviation 1");
  }

  void add_check() {
    CLI::App& check = add("check", "Exit 1, and name what moved, if results differ from a baseline",
                          "results/new --against results/old --junit check.xml",
                          [this] { return check_command(check_); });
    CheckOptions& options = check_.options;
    check.add_option("folder", check_.folder)->required();
    check.add_option("--against", check_.against, "The baseline")->type_name("DIR")->required();
    check
        .add_option_function<std::string>(
            "--mode",
            [&options](const std::string& mode) {
              options.mode = mode == "replicates" ? CheckMode::replicates : CheckMode::statistical;
            },
            "Default: replicates if the seeds are equal")
        ->check(CLI::IsMember({"replicates", "statistical"}));
    check.add_option("--absolute", options.absolute, "Absolute tolerance (default 1e-6)")
        ->check(CLI::NonNegativeNumber);
    check.add_option("--relative", options.relative, "Relative tolerance (default 1e-4)")
        ->check(CLI::NonNegativeNumber);
    check
        .add_option("--level", options.level,
                    "Chance of any false alarm in the statistical mode (default 0.01)")
        ->check(CLI::Range(1e-12, 0.5));
    check.add_option("--junit", check_.junit, "Also write JUnit XML")->type_name("FILE");
    add_threads(check);
  }

  void add_cluster() {
    CLI::App& submit = add(
        "submit", "Run a study as a Slurm array, then merge and report; other options go to sbatch",
        "mine.toml --tasks 50 --partition=short --time=2:00:00", [this] {
          return submit_command(
              {.run = run_, .tasks = tasks_, .sbatch_options = app_.remaining(true)});
        });
    submit.allow_extras();
    submit.add_option("study", run_.studies, "A TOML file or a bundled study")
        ->required()
        ->expected(1)
        ->allow_extra_args(false);
    add_study_options(submit);
    submit.add_option("--tasks", tasks_, "Tasks in the array (default 20)")
        ->check(between(1, 1'000'000));
    submit.add_flag("--dry-run", run_.dry_run,
                    "Write the scripts and print the sbatch commands; submit nothing");
    CLI::App& merge =
        add("merge", "Join shards, and report", "results/mine/shards/* --out results/mine",
            [this] { return merge_command(merge_); });
    merge.add_option("folders", merge_.folders)->required();
    merge.add_option("--out", merge_.out)->type_name("DIR")->required();
    merge.add_flag("--require-complete", merge_.require_complete,
                   "Exit 1 if replicates are missing");
    add_threads(merge);
  }

  CLI::App app_{"Simulation and benchmarking for high-dimensional inference", "hdsim"};
  std::vector<std::pair<CLI::App*, std::function<int()>>> actions_;
  int threads_ = 0;
  std::string name_;
  RunArguments run_;
  Index tasks_ = SubmitArguments().tasks;
  ReplicateArguments replicate_;
  FitArguments fit_;
  CheckArguments check_;
  MergeArguments merge_;
};

}  // namespace

int dispatch(int count, char** words) {
  std::string typed = "hdsim";
  for (const char* word : std::span(words, count).subspan(1)) typed += " " + shell_word(word);
  return CommandLine(typed).run(count, words);
}

}  // namespace hdsim
