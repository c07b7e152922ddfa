#pragma once

#include <functional>

#include <CLI/CLI.hpp>

#include "frontends/cli/commands.h"
#include "methods/kernels/instruction_set.h"
#include "support/system/machine.h"

namespace hdsim {

/// The parser, with the values that it fills in.
class CommandLine {
 public:
  explicit CommandLine(const std::string& typed) {
    run_.request.command = fit_.command = typed;
    app_.set_version_flag(
        "--version", "hdsim " HDSIM_VERSION "\nInstruction set: " + std::string(instruction_set()));
    app_.require_subcommand(0, 1);
    app_.footer(
        "Example:\n  hdsim reproduce spares-table1\n\nExit status: 0 done, 1 failed, 2 bad usage "
        "or input, 130 interrupted.");
    add_browsing();
    add_running();
    add_solve();
    add_replicates();
    add_fit();
    add_audit();
    add_check();
    add_cluster();
    read_integers_as_decimal();
  }

  int run(int count, char** words) {
    fit_.words.assign(words + 1, words + count);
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
  void add_study_options(CLI::App& command);
  void add_browsing();
  void add_running();
  void add_solve();
  void add_replicates();
  void add_fit();
  void add_audit();
  void add_reading_options(CLI::App& command, const std::vector<std::string>& families);
  void add_run_options(CLI::App& command);
  void add_check();
  void add_cluster();
  void read_integers_as_decimal();

  CLI::App app_{"Simulation and benchmarking for high-dimensional inference", "hdsim"};
  std::vector<std::pair<CLI::App*, std::function<int()>>> actions_;
  int threads_ = 0;
  std::string name_;
  RunArguments run_;
  SolveArguments solve_;
  Index tasks_ = SubmitArguments().tasks;
  ReplicateArguments replicate_;
  FitArguments fit_;
  CheckArguments check_;
  MergeArguments merge_;
};

}  // namespace hdsim
