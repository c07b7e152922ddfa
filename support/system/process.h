#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hdsim {

enum class ReplyState {
  partial,
  whole,
  failed,  ///< Nothing that follows can mend it.
};

/// A shell command on a pair of pipes, in its own process group. It shares our standard error.
class Process {
 public:
  /// Throws StartError if there can be no process.
  explicit Process(std::string command, std::filesystem::path folder = {});
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  Process(Process&&) = delete;
  Process& operator=(Process&&) = delete;
  ~Process();

  /// Sends `request` and reads until `judge` finds the reply ended, or with none, to the output's
  /// end. Throws FitError if the process exits early, floods, or takes longer than `timeout`
  /// seconds either to start reading or, from then, to reply.
  std::string exchange(std::string_view request,
                       const std::function<ReplyState(std::string_view)>& judge, double timeout);

  /// What it writes between a reply and its return to reading.
  std::string trailing_output();

  /// Whether it has read any of the latest request.
  [[nodiscard]] bool took_request() const { return took_request_; }
  [[nodiscard]] bool has_replied() const { return has_replied_; }
  /// Of the latest exchange, without start-up or any time for which we were suspended.
  [[nodiscard]] double working_seconds() const { return working_seconds_; }
  /// Set once it has been finished, unless a signal ended it.
  [[nodiscard]] std::optional<int> exit_status() const { return exit_status_; }

  /// Closes its input, allows it `grace` seconds, then ends its group. Returns its wait status.
  int finish(double grace);
  void kill() const;

  [[nodiscard]] bool runs(const std::string& command, const std::filesystem::path& folder) const {
    return command == command_ && folder == folder_;
  }

 private:
  /// Appends what is there to read. False at the output's end.
  bool read_into(std::string& text) const;

  std::string command_;
  std::filesystem::path folder_;
  int id_ = -1;
  int to_child_ = -1;
  int from_child_ = -1;
  bool took_request_ = false;
  bool has_replied_ = false;
  bool shows_waiting_ = true;
  double working_seconds_ = 0;
  std::optional<int> exit_status_;
};

/// Ends every Process's group, and any that starts later. A signal handler may call it.
void kill_every_process();

/// Keeps processes alive between data sets: at most one for each command and worker.
class ProcessPool {
 public:
  std::shared_ptr<Process> acquire(const std::string& command, const std::filesystem::path& folder);
  /// Never one that has run before.
  std::shared_ptr<Process> start(const std::string& command, const std::filesystem::path& folder);
  void release(std::shared_ptr<Process> process);

 private:
  std::mutex mutex_;
  std::vector<std::shared_ptr<Process>> idle_;
};

struct CommandOutput {
  bool succeeded = false;
  std::string text{};
};

/// Runs a program with these arguments, which no shell interprets. Errors are part of the text.
CommandOutput run_program(const std::vector<std::string>& arguments,
                          const std::filesystem::path& folder = {});

}  // namespace hdsim
