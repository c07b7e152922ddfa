#include "frontends/cli/parser/command_line.h"
#include "methods/core/family_names.h"
#include "support/system/limits.h"

namespace hdsim {

void CommandLine::add_reading_options(CLI::App& command, const std::vector<std::string>& families) {
  DataFileOptions& file = fit_.file;
  command
      .add_option(
          "data", fit_.data,
          "Delimited text, plain or gzip; an .xlsx or PLINK .bed file; or - for standard input")
      ->required();
  command
      .add_option("--response", file.response,
                  "The column of the response, or of survival times (default y)")
      ->expected(1)
      ->allow_extra_args(false);
  command
      .add_option("--family", fit_.family,
                  "Default: cox with --event, binomial for a two-valued response, else gaussian")
      ->check(CLI::IsMember(families));
  command
      .add_option("--response-file", file.response_file,
                  "Take the response from this file, matched by row name")
      ->type_name("FILE");
  command.add_option("--positive", file.positive,
                     "The level of a two-valued response to code as 1, or the status of an event");
  command.add_option("--event", file.event,
                     "For survival times, the column with 1 for an event and 0 if censored");
  // The flag is there only so that its user hears why late entry is refused.
  command.add_option("--entry,--start", file.entry)->group("");
  command.add_option("--row-names", file.row_names, "A column that names the rows");
  add_repeatable(command, "--drop", file.drop, "Columns to leave out; repeatable");
  add_repeatable(command, "--categorical", file.categorical,
                 "Columns to code as indicators; repeatable");
  command.add_flag("--drop-missing", file.drop_missing, "Leave out rows with a missing cell");
  command.add_flag("--drop-missing-columns", file.drop_missing_columns,
                   "Leave out columns with a missing cell");
  command.add_flag("--drop-unmatched", file.drop_unmatched,
                   "Leave out rows that the response's file lacks");
  add_repeatable(command, "--missing", file.missing,
                 "What marks a missing cell, in place of NA and the like; repeatable")
      ->type_name("CODE");
  command
      .add_option_function<std::string>(
          "--header", [&file](const std::string& answer) { file.header = answer == "yes"; },
          "Whether the first line names the columns, where it is in doubt")
      ->check(CLI::IsMember({"yes", "no"}));
  command.add_flag("--transpose", file.transpose, "The file has a row for each variable");
  command
      .add_option_function<std::string>(
          "--decimal",
          [&file](const std::string& mark) {
            file.decimal = mark == "comma" ? DecimalMark::comma : DecimalMark::point;
          },
          "The decimal mark, where it is in doubt")
      ->check(CLI::IsMember({"point", "comma"}));
  command
      .add_option("--most-variable", file.most_variable,
                  "Keep only this many columns, those of largest variance")
      ->check(between(1, kMostColumns));
  command.add_option("--sheet", file.sheet, "The sheet of an .xlsx file (default: the first)");
  command
      .add_option("--covariate-file", file.covariate_file,
                  "For a .bed file, more columns that options may name")
      ->type_name("FILE");
  command.add_option("--maf", file.maf, "Leave out SNPs whose rarer allele is less frequent")
      ->check(CLI::Range(0.0, 0.5));
  command
      .add_option("--max-missing", file.max_missing,
                  "Leave out SNPs with a larger share of missing calls")
      ->check(CLI::Range(0.0, 1.0));
  add_repeatable(command, "--region", file.region,
                 "Keep the SNPs of a chromosome, or as in 7:1000-2000; repeatable");
  command.add_flag("--scale", file.scale, "Give each predictor mean 0 and standard deviation 1");
}

void CommandLine::add_fit() {
  CLI::App& fit = add("fit", "Run one method on your own data",
                      "genes.csv --method ssglm --response tissue --set resamples=1000",
                      [this] { return fit_command(fit_); });
  fit.add_option("--method", fit_.method, "See hdsim list methods")->required();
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
  fit.add_flag("--allow-external", fit_.allow_external, "Let the method external run its command");
  std::vector<std::string> families = family_names();
  families.emplace_back(kGraphFamily);
  add_reading_options(fit, families);
}

void CommandLine::add_audit() {
  CLI::App& audit = add("audit", "Find which methods can be trusted on your own predictors",
                        "genes.csv --method ssglm --method ssglm-calibrated",
                        [this] { return audit_command(fit_, run_); });
  add_run_options(audit);
  audit.remove_option(audit.get_option("--data"));
  audit.get_option("--method")
      ->type_name("NAME")
      ->description("A method to try; repeatable (default: the suitable ones)");
  audit.get_option("--out")->description(
      "Results folder (default results/audit-FILE); reusing one resumes or extends");
  add_reading_options(audit, family_names());
}

}  // namespace hdsim
