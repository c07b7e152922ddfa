#pragma once

// How long work is run: on how many threads, who hears of its progress, and how it is stopped.

#include <atomic>
#include <cstddef>
#include <exception>
#include <functional>
#include <memory>
#include <string>

namespace hdsim {

/// Thrown out of work that was cancelled. It says nothing about a method, so it is never stored.
class Cancelled : public std::exception {
 public:
  [[nodiscard]] const char* what() const noexcept override { return "cancelled"; }
};

/// Copies share one flag. Any thread, or a signal handler, may set it.
class CancelToken {
 public:
  void cancel() const { *flag_ = true; }
  [[nodiscard]] bool cancelled() const { return *flag_; }

 private:
  std::shared_ptr<std::atomic<bool>> flag_ = std::make_shared<std::atomic<bool>>(false);
};

struct Progress {
  /// What is being counted, such as "resamples". Empty between stages.
  std::string stage{};
  std::ptrdiff_t done = 0;
  std::ptrdiff_t total = 0;
  /// This is the last call, made once the work has returned or thrown.
  bool ended = false;
};

struct Execution {
  /// Zero means as many as the calling thread would use.
  int threads = 0;
  CancelToken token{};
  /// Called on the caller's own thread, ten times a second and once at the end. It may cancel the
  /// token, which is how a front end that must poll for interrupts passes them on.
  std::function<void(const Progress&)> progress{};
};

/// Runs `work` on another thread and waits for it. Whatever it throws is thrown here; once the
/// token is cancelled, that is Cancelled. The execution reaches all that `work` calls, through
/// parallel_for too, so no method needs a parameter for it.
void execute(const Execution& execution, const std::function<void()>& work);

/// Runs `task` on the thread that called execute(), between its reports of progress, and waits for
/// it. This is for an interpreter that only one thread may enter. Outside any execution it runs
/// here.
void call_on_caller(const std::function<void()>& task);

/// Whether there is work that a token could cancel. A signal handler may ask.
bool any_execution_runs();

/// Throws Cancelled if the present execution has been cancelled. Every loop that can run for more
/// than a fraction of a second calls this.
void check_cancelled();

struct ExecutionState;

/// Counts one stage of work while it lives. Only the outermost stage is reported, so a fit's
/// resamples show in a single fit, and not inside a study.
class Stage {
 public:
  Stage(const char* name, std::ptrdiff_t total);
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  Stage(Stage&&) = delete;
  Stage& operator=(Stage&&) = delete;
  ~Stage();

  /// Any of the stage's threads may call this.
  void advance(std::ptrdiff_t count = 1) const;

 private:
  ExecutionState* state_;  // Null unless this stage is the one reported.
};

/// The calling thread's execution, or null. A parallel loop hands it to its workers.
ExecutionState*& present_execution();

}  // namespace hdsim
