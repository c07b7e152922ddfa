#include "support/system/user_command.h"

#include <fmt/format.h>

#include "support/system/command_files.h"
#include "support/system/start_error.h"

namespace hdsim {
namespace {

// For a process that failed before it read anything. The shell has its own statuses for a program
// that it cannot run, but interpreters have none for a missing script.
void require_started(Process& process, const std::string& command,
                     const std::filesystem::path& folder) {
  constexpr int kNotExecutable = 126;
  constexpr int kNotFound = 127;
  process.finish(1);
  const int status = process.exit_status().value_or(0);
  const std::vector<std::filesystem::path> missing =
      files_of_command(command, folder).missing_scripts;
  std::string cause;
  if (status != 0 && !missing.empty()) cause = "there is no file " + missing[0].string();
  if (status == kNotExecutable) cause = "a program that it names is not executable (see chmod +x)";
  if (status == kNotFound && cause.empty())
    cause = "a program that it names was not found (check its name, and PATH)";
  if (!cause.empty())
    throw StartError(
        fmt::format("cannot start '{}': {}. This is not stored as a failed fit", command, cause));
}

}  // namespace

void UserCommand::ask(const std::string& request, const std::function<Judge()>& make_judge,
                      const std::function<void(const std::string&)>& take, double& seconds) const {
  for (auto process = pool->acquire(command, folder);; process = pool->start(command, folder)) {
    const bool reused = process->has_replied();
    try {
      std::string reply = process->exchange(request, make_judge(), timeout);
      // What it wrote before it read this request is no answer to it.
      if (reused && !process->took_request()) continue;
      if (make_judge()(reply) == ReplyState::whole) reply += process->trailing_output();
      take(reply);
      seconds = process->working_seconds();
      // A process that fails is not returned, so the next request gets a fresh one.
      pool->release(std::move(process));
      return;
    } catch (const FitError&) {
      if (reused && !process->took_request()) continue;
      if (!process->took_request()) require_started(*process, command, folder);
      seconds = process->working_seconds();
      throw;
    }
  }
}

std::filesystem::path fixed_folder(const std::filesystem::path& folder) {
  return folder.empty() ? std::filesystem::current_path() : std::filesystem::absolute(folder);
}

std::vector<std::filesystem::path> UserCommand::watched_files(Options& options) const {
  if (options.find("watch") == nullptr) return files_of_command(command, folder).inputs;
  std::vector<std::filesystem::path> files;
  for (const std::string& name : options.texts("watch")) {
    files.push_back((folder / name).lexically_normal());
    if (std::error_code error; !std::filesystem::is_regular_file(files.back(), error))
      options.fail("watch", "there is no file " + files.back().string());
  }
  return files;
}

}  // namespace hdsim
