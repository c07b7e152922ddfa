#include "support/base/execution.h"

#include <chrono>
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

  CancelToken token;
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
    check_cancelled();
    work();
  });
  try {
    for (bool ended = !execution.progress; !ended;) {
      ended = finished.wait_for(std::chrono::milliseconds(100)) == std::future_status::ready;
      execution.progress(state.progress(ended));
    }
  } catch (...) {
    // The future's destructor waits for the work, which should therefore end soon.
    state.abandoned = true;
    throw;
  }
  // An interrupt may also have reached an external command, and made the work fail first.
  finished.wait();
  if (execution.token.cancelled()) throw Cancelled();
  finished.get();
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
