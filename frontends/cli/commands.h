#pragma once

// Each subcommand returns the program's exit status.

#include "frontends/cli/arguments.h"

namespace hdsim {

inline constexpr int kDone = 0;
inline constexpr int kFailed = 1;
inline constexpr int kBadInput = 2;
inline constexpr int kInterrupted = 130;

int list_command(const std::string& what);
int show_command(const std::string& name);
int run_command(const RunArguments& arguments);
int reproduce_command(const RunArguments& arguments);
int solve_command(const RunArguments& run, const SolveArguments& arguments);
int report_command(const std::string& folder, const std::vector<std::string>& assignments);
int export_command(const std::string& folder);
int generate_command(const ReplicateArguments& arguments);
int replay_command(const ReplicateArguments& arguments);
int fit_command(const FitArguments& arguments);
int audit_command(const FileArguments& file, const RunArguments& arguments);
int check_command(const CheckArguments& arguments);
int submit_command(const SubmitArguments& arguments);
int merge_command(const MergeArguments& arguments);

/// Parses the command line and runs its subcommand.
int dispatch(int count, char** words);

}  // namespace hdsim
