#include "cli/console.h"

#include <atomic>
#include <csignal>
#include <iostream>
#include <utility>

#include <fmt/core.h>
#include <unistd.h>

#include "cli/commands.h"
#include "engine/external/process.h"
#include "reports/document.h"

namespace hdsim {
namespace {

// A signal handler can reach nothing but globals.
std::atomic<bool> run_in_progress = false;
std::atomic<bool> signal_pending = false;

void on_signal(int number) {
  // A second signal means now. A closing terminal sends SIGHUP twice, and means no such thing.
  if (run_in_progress && (!signal_pending.exchange(true) || number == SIGHUP)) return;
  kill_every_process();
  _exit(kInterrupted);
}

// External commands have their own process groups, so no signal to ours reaches them.
void on_fatal_signal(int number) {
  kill_every_process();
  std::signal(number, SIG_DFL);
  std::raise(number);
}

// What is ignored stays so, as under nohup.
void handle_unless_ignored(int number, void (*handler)(int)) {
  if (std::signal(number, SIG_IGN) != SIG_IGN) std::signal(number, handler);
}

[[noreturn]] void exit_interrupted() {
  kill_every_process();
  std::cerr
      << "\nhdsim: interrupted. Finished replicates are saved, and the same command resumes.\n";
  _exit(kInterrupted);
}

}  // namespace

void install_signal_handlers() {
  std::signal(SIGINT, on_signal);
  std::signal(SIGTERM, on_signal);
  handle_unless_ignored(SIGHUP, on_signal);
  for (const int number : {SIGQUIT, SIGPIPE, SIGUSR1, SIGUSR2, SIGXCPU})
    handle_unless_ignored(number, on_fatal_signal);
  // Past a limit on file size, a write then fails as it does on a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
}

void tell(const std::vector<std::string>& notes) {
  for (const std::string& note : notes) std::cerr << single_line(note) << '\n';
}

void warn(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) tell({"warning: " + warning});
}

RunMonitor::RunMonitor(std::string_view name, bool quiet)
    : name_(single_line(name)), quiet_(quiet), on_terminal_(isatty(STDERR_FILENO) != 0) {
  run_in_progress = true;
}

RunMonitor::~RunMonitor() {
  run_in_progress = false;
  if (signal_pending) exit_interrupted();
}

RunHooks RunMonitor::hooks() {
  return {.progress = [this](Index done, Index total) { show(done, total); },
          .interrupted = [] { return signal_pending.load(); },
          .exit_interrupted = exit_interrupted};
}

void RunMonitor::show(Index done, Index total) {
  constexpr Index kBarWidth = 24;
  const double elapsed = watch_.seconds();
  // The end is reported again and again while the last failures are held back.
  if (std::exchange(ended_at_, done == total ? total : -1) == total && done == total) return;
  if (quiet_ || (!on_terminal_ && elapsed < next_line_ && done < total)) return;
  const std::string left = done == 0 ? "starting"
                                     : duration_words(elapsed * static_cast<double>(total - done) /
                                                      static_cast<double>(done)) +
                                           " left";
  const std::string state = fmt::format("{}/{} data sets, {}", done, total,
                                        done == total ? "in " + duration_words(elapsed) : left);
  if (on_terminal_) {
    std::cerr << fmt::format("\r\x1b[K{} [{:<{}}] {}{}", name_,
                             std::string(kBarWidth * done / total, '#'), kBarWidth, state,
                             done == total ? "\n" : "");
  } else {
    std::cerr << name_ << ": " << state << '\n';
  }
  next_line_ = elapsed + std::min(elapsed, 120.0);
  if (done < total) return;
  watch_ = {};
  next_line_ = 10;
}

}  // namespace hdsim
