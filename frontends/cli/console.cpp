#include "frontends/cli/console.h"

#include <csignal>
#include <iostream>

#include <fmt/format.h>
#include <unistd.h>

#include "frontends/cli/commands.h"
#include "reports/formats/document.h"
#include "support/system/process.h"
#include "support/system/stopwatch.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// A signal handler can reach nothing but globals.
const CancelToken interruption;

void on_signal(int number) {
  // A second signal means now. A closing terminal sends SIGHUP twice, and means no such thing.
  if (any_execution_runs() && (!interruption.cancelled() || number == SIGHUP))
    return interruption.cancel();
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

class ProgressDisplay {
 public:
  void name(const std::string& text) { name_ = single_line(text); }

  void show(const Progress& progress) {
    if (!running_) total_watch_ = {};
    if (!running_ ||
        (!progress.stage.empty() && (progress.stage != stage_ || progress.done < done_)))
      stage_watch_ = {};
    running_ = !progress.ended;
    if (!progress.stage.empty()) stage_ = progress.stage;
    done_ = progress.done;
    // A study always says how long it took. A fit shows nothing unless it lasts a while.
    const bool study = progress.stage == "data sets";
    const double elapsed = total_watch_.seconds();
    if (progress.ended) {
      if (bar_shown_) std::cerr << "\r\x1b[K";
      if (study && progress.done == progress.total)
        std::cerr << fmt::format("{0}: {1}/{1} data sets, in {2}\n", name_, progress.total,
                                 duration_words(elapsed));
      bar_shown_ = false;
      next_line_ = kFirstLineSeconds;
    } else if (progress.total > 0 && !progress.stage.empty() && (study || elapsed >= 1)) {
      draw(progress, elapsed);
    }
  }

 private:
  static constexpr double kFirstLineSeconds = 10;
  static constexpr Index kBarWidth = 24;

  void draw(const Progress& progress, double elapsed) {
    const auto [done, total] = std::pair(std::min(progress.done, progress.total), progress.total);
    const double left =
        stage_watch_.seconds() * static_cast<double>(total - done) / static_cast<double>(done);
    // Until one piece is done there is no estimate, and a real data set is a single long piece.
    const std::string time =
        done == 0 ? duration_words(elapsed) + " so far" : duration_words(left) + " left";
    const std::string state = fmt::format("{}/{} {}, {}", done, total, progress.stage, time);
    if (on_terminal_) {
      std::cerr << fmt::format("\r\x1b[K{} [{:<{}}] {}", name_,
                               std::string(kBarWidth * done / total, '#'), kBarWidth, state);
      bar_shown_ = true;
    } else if (elapsed >= next_line_) {
      std::cerr << name_ << ": " << state << '\n';
      next_line_ = elapsed + std::min(elapsed, 120.0);
    }
  }

  std::string name_ = "hdsim";
  bool on_terminal_ = isatty(STDERR_FILENO) != 0;
  bool running_ = false;
  bool bar_shown_ = false;
  std::string stage_;
  Index done_ = 0;
  Stopwatch total_watch_, stage_watch_;
  double next_line_ = kFirstLineSeconds;
};

ProgressDisplay& progress_display() {
  static ProgressDisplay display;
  return display;
}

std::string as_flag(const std::string& argument) {
  if (argument.starts_with("list_")) return "hdsim " + replace_all(argument, "_", " ");
  return "--" + replace_all(argument, "_", "-");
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

Session console_session(bool quiet) {
  Session session{
      .execution = {.token = interruption},
      .listener = [](const std::string& note) { std::cerr << single_line(note) << '\n'; },
      .spelling = as_flag};
  if (!quiet)
    session.execution.progress = [](const Progress& progress) {
      progress_display().show(progress);
    };
  return session;
}

void name_progress(const std::string& name) { progress_display().name(name); }

int tell_failures(const Session& session, const std::vector<std::string>& failures) {
  for (const std::string& failure : failures) session.tell({"hdsim: " + failure});
  return failures.empty() ? kDone : kFailed;
}

}  // namespace hdsim
