#include "frontends/cli/parser/command_line.h"
#include "support/system/limits.h"

namespace hdsim {

void CommandLine::add_browsing() {
  add("list", "List the bundled studies, or the methods with their options", "methods",
      [this] { return list_command(name_); })
      .add_option("what", name_)
      ->check(CLI::IsMember({"studies", "methods"}));
  add("show", "Print a study whole, with its bases merged in, to copy and edit",
      "spares-table1 > mine.toml", [this] { return show_command(name_); })
      .add_option("name", name_)
      ->required();
  CLI::App& report = add("report", "Remake the reports from a store, also for a partial run",
                         "results/spares-table1",
                         [this] { return report_command(name_, run_.study.assignments); });
  report.add_option("folder", name_)->required();
  add_repeatable(report, "--set", run_.study.assignments,
                 "Change the title or a key of [report], such as report.digits=2; repeatable")
      ->type_name("KEY=VALUE");
  add_threads(report);
  add("export", "Write every replicate's result as long CSV",
      "results/spares-table1 > replicates.csv", [this] { return export_command(name_); })
      .add_option("folder", name_)
      ->required();
}

void CommandLine::add_check() {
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

}  // namespace hdsim
