#include "support/base/execution.h"

#include <chrono>
#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>

#include <omp.h>

namespace hdsim {

namespace {

std::atomic<int> running_executions = 0;

struct CountedExecution {
  CountedExecution() { ++running_executions; }
  CountedExecution(const CountedExecution&) = delete;
  CountedExecution& operator=(const CountedExecution&) = delete;
  ~CountedExecution() { --running_executions; }
};

}  // namespace

struct ExecutionState {
  [[nodiscard]] Progress progress(bool ended) {
    const std::lock_guard lock(mutex);
    return {.stage = in_stage || ended ? stage : "", .done = done, .total = total, .ended = ended};
  }

  [[nodiscard]] bool stopped() const { return abandoned || token.cancelled(); }

  /// Runs the tasks that arrive within a tenth of a second. Returns whether the work has ended.
  bool serve_tasks() {
    const auto until = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
    std::unique_lock lock(mutex);
    while (changed.wait_until(lock, until, [&] { return work_ended || !tasks.empty(); }) &&
           !work_ended) {
      std::packaged_task<void()> task = std::move(tasks.front());
      tasks.pop_front();
      lock.unlock();
      task();
      if (std::chrono::steady_clock::now() >= until) return false;
      lock.lock();
    }
    return work_ended;
  }

  void end_work() {
    const std::lock_guard lock(mutex);
    work_ended = true;
    changed.notify_one();
  }

  CancelToken token;
  std::condition_variable changed{};
  std::deque<std::packaged_task<void()>> tasks{};
  bool work_ended = false;
  std::atomic<bool> abandoned = false;
  std::mutex mutex{};
  bool in_stage = false;
  const char* stage = "";
  std::ptrdiff_t total = 0;
  std::atomic<std::ptrdiff_t> done = 0;
};

ExecutionState*& present_execution() {
  thread_local ExecutionState* state = nullptr;
  return state;
}

void check_cancelled() {
  const ExecutionState* state = present_execution();
  if (state != nullptr && state->stopped()) throw Cancelled();
}

void execute(const Execution& execution, const std::function<void()>& work) {
  const CountedExecution counted;
  ExecutionState state{.token = execution.token};
  const int threads = execution.threads > 0 ? execution.threads : omp_get_max_threads();
  std::future<void> finished = std::async(std::launch::async, [&] {
    omp_set_num_threads(threads);
    present_execution() = &state;
    try {
      check_cancelled();
      work();
    } catch (...) {
      state.end_work();
      throw;
    }
    state.end_work();
  });
  try {
    for (bool ended = false; !ended;) {
      ended = state.serve_tasks();
      if (execution.progress) execution.progress(state.progress(ended));
    }
  } catch (...) {
    // The work must end before its state does, and may be waiting for a task.
    state.abandoned = true;
    while (!state.serve_tasks()) {
    }
    throw;
  }
  // An interrupt may also have reached an external command, and made the work fail first.
  finished.wait();
  if (execution.token.cancelled()) throw Cancelled();
  finished.get();
}

void call_on_caller(const std::function<void()>& task) {
  ExecutionState* state = present_execution();
  if (state == nullptr) return task();
  std::future<void> done;
  {
    const std::lock_guard lock(state->mutex);
    done = state->tasks
               .emplace_back([&] {
                 if (state->stopped()) throw Cancelled();
                 task();
               })
               .get_future();
    state->changed.notify_one();
  }
  done.get();
}

bool any_execution_runs() { return running_executions > 0; }

Stage::Stage(const char* name, std::ptrdiff_t total) : state_(present_execution()) {
  if (state_ == nullptr) return;
  const std::lock_guard lock(state_->mutex);
  if (state_->in_stage) {
    state_ = nullptr;
    return;
  }
  state_->in_stage = true;
  state_->stage = name;
  state_->total = total;
  state_->done = 0;
}

Stage::~Stage() {
  if (state_ == nullptr) return;
  const std::lock_guard lock(state_->mutex);
  state_->in_stage = false;
}

void Stage::advance(std::ptrdiff_t count) const {
  if (state_ != nullptr) state_->done += count;
}

}  // namespace hdsim
