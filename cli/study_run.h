#pragma once

// What run, reproduce, submit and generate share.

#include <filesystem>
#include <optional>

#include "cli/arguments.h"
#include "engine/schedule.h"
#include "reports/study_report.h"

namespace hdsim {

/// The study with the command line's overrides.
StudyFile load_with_overrides(const std::string& name_or_path, const StudyArguments& arguments);

Plan plan_study(const StudyFile& file, const StudyArguments& arguments);

Selection selection_of(const RunArguments& arguments, const Plan& plan);

/// --out, or results/NAME.
std::filesystem::path output_folder(const RunArguments& arguments, const Plan& plan);

struct RunEnd {
  int status = 0;
  std::optional<StudyReport> report{};
};

/// Runs the plan and prints its report. A dry run prints its estimates, and has no report.
RunEnd run_and_report(Plan& plan, const RunArguments& arguments,
                      const std::filesystem::path& folder);

/// Prints the lines about methods whose every fit failed, and returns the exit status.
int tell_failures(const std::vector<std::string>& failures);

StudyReport print_report(const Store& store, bool quiet = false);

/// Throws InputError unless the plan has this cell, counted from 1.
void require_cell(const Plan& plan, Index cell);

}  // namespace hdsim
