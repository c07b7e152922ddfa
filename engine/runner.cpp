#include "engine/runner.h"

#include <atomic>
#include <cmath>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

#include <fmt/core.h>

#include "engine/external/process.h"
#include "engine/machine.h"
#include "engine/stopwatch.h"
#include "methods/core/parallel.h"
#include "scenarios/limits.h"

namespace hdsim {
namespace {

/// Takes outcomes from the workers and saves them from a thread of its own, which can therefore
/// answer an interruption while every worker is deep in a fit.
class Recorder {
 public:
  Recorder(const Plan& plan, Store& store, const RunHooks& hooks, Index total)
      : plan_(&plan),
        store_(&store),
        hooks_(&hooks),
        total_(total),
        thread_([this](const std::stop_token& stop) { watch(stop); }) {}

  void add(std::vector<StoredOutcome> outcomes) {
    if (interrupted()) return;
    const std::lock_guard lock(mutex_);
    if (error_) std::rethrow_exception(error_);
    for (StoredOutcome& outcome : outcomes) {
      if (plan_->processes && !outcome.failure.empty()) {
        held_.push_back({.outcome = std::move(outcome)});
      } else {
        waiting_.push_back(std::move(outcome));
      }
    }
    ++done_;
  }

  void finish() {
    thread_.request_stop();
    thread_.join();
    if (error_) std::rethrow_exception(error_);
  }

 private:
  // A scheduler signals a job's processes one by one, and may reach an external method before us.
  // That is not the method's failure, so a failure is saved only if no interruption follows it.
  static constexpr double kHoldSeconds = 1;
  struct HeldFailure {
    StoredOutcome outcome{};
    Stopwatch age{};
  };

  void release_failures() {
    for (; !held_.empty() && held_.front().age.seconds() >= kHoldSeconds; held_.pop_front())
      waiting_.push_back(std::move(held_.front().outcome));
  }

  [[nodiscard]] bool interrupted() const { return hooks_->interrupted && hooks_->interrupted(); }

  void watch(const std::stop_token& stop) {
    std::condition_variable_any wake;
    Stopwatch since_saving;
    bool end_shown = false;
    try {
      for (bool last = false; !last;) {
        std::unique_lock lock(mutex_);
        wake.wait_for(lock, held_.empty() ? stop : std::stop_token(),
                      std::chrono::milliseconds(100), [] { return false; });
        const bool ending = interrupted();
        if (ending) held_.clear();
        release_failures();
        last = stop.stop_requested() && held_.empty();
        std::vector<StoredOutcome> batch;
        if (last || ending || since_saving.seconds() >= 1) batch.swap(waiting_);
        lock.unlock();
        store_->append(batch);
        if (!batch.empty()) since_saving = {};
        // The end is shown once, however long failures are held after it.
        const Index done = done_;
        if (hooks_->progress && !std::exchange(end_shown, done == total_))
          hooks_->progress(done, total_);
        if (ending && plan_->processes) plan_->processes->kill_all();
        if (ending) hooks_->exit_interrupted();
      }
    } catch (...) {
      const std::lock_guard lock(mutex_);
      error_ = std::current_exception();
    }
  }

  const Plan* plan_;
  Store* store_;
  const RunHooks* hooks_;
  Index total_;
  std::atomic<Index> done_ = 0;
  std::mutex mutex_;
  std::vector<StoredOutcome> waiting_;
  std::deque<HeldFailure> held_;
  std::exception_ptr error_;
  std::jthread thread_;  // Last, so that it stops before the rest is destroyed.
};

}  // namespace

void run_study(Plan& plan, const Selection& selection, Store& store, const RunHooks& hooks) {
  const Resumption resumption = plan_resumption(plan, selection, &store);
  const std::vector<WorkItem>& work = resumption.work;
  const Index side_by_side = std::ssize(work) < worker_count() ? 1 : worker_count();
  require_memory(bytes_per_worker(plan) * static_cast<double>(side_by_side),
                 fmt::format("running on {} threads (see --threads)", side_by_side));
  begin_resumption(plan, selection, resumption, store);
  if (hooks.resumed) hooks.resumed(resumption);
  if (work.empty()) return;
  store.set_fact("version", HDSIM_VERSION);
  store.set_fact("machine", describe_machine());
  Recorder recorder(plan, store, hooks, std::ssize(work));
  const auto run_item = [&](Index number, int /*worker*/) {
    const WorkItem& item = work[number];
    const std::vector<Outcome> outcomes = run_replicate(plan, item.series, item.replicate);
    std::vector<StoredOutcome> stored;
    for (std::size_t k = 0; k < outcomes.size(); ++k) {
      stored.push_back(StoredOutcome::of(
          plan.outline.cells[item.series[k].cell].series[item.series[k].position].key,
          outcomes[k]));
    }
    recorder.add(std::move(stored));
  };
  // With fewer data sets than threads, the threads serve better inside each fit.
  if (side_by_side == 1) {
    for (Index number = 0; number < std::ssize(work); ++number) run_item(number, 0);
  } else {
    parallel_for(std::ssize(work), run_item);
  }
  recorder.finish();
}

CostEstimate estimate_cost(const Plan& plan, const Selection& selection) {
  constexpr std::size_t kMostTimed = 12;
  std::vector<std::vector<SeriesPlace>> chosen;
  for (Index c = 0; c < std::ssize(plan.cells); ++c) {
    const CellOutline& cell = plan.outline.cells[c];
    std::vector<SeriesPlace> places;
    for (Index position = 0; position < std::ssize(cell.series); ++position) {
      if (selection.includes(cell, cell.series[position])) places.push_back({c, position});
    }
    if (!places.empty()) chosen.push_back(std::move(places));
  }
  const int threads = worker_count();
  const double resting = peak_memory_bytes();
  set_threads(1);
  const std::size_t timed = std::min(chosen.size(), kMostTimed);
  std::vector<double> seconds(chosen.size(), kMissing);
  double mean = 0;
  for (std::size_t k = 0; k < timed; ++k) {
    const std::size_t sampled = timed == 1 ? 0 : k * (chosen.size() - 1) / (timed - 1);
    const Stopwatch watch;
    Index runs = 0;
    while (runs == 0 || (runs < 10 && watch.seconds() < 0.1))
      run_replicate(plan, chosen[sampled], ++runs);
    seconds[sampled] = watch.seconds() / static_cast<double>(runs);
    mean += seconds[sampled] / static_cast<double>(timed);
  }
  set_threads(threads);
  CostEstimate estimate{
      .cell_seconds = std::vector<double>(plan.cells.size()),
      .bytes = resting + threads * std::max(peak_memory_bytes() - resting, bytes_per_worker(plan))};
  for (std::size_t k = 0; k < chosen.size(); ++k) {
    const Index cell = chosen[k][0].cell;
    estimate.cell_seconds[cell] = (std::isnan(seconds[k]) ? mean : seconds[k]) *
                                  static_cast<double>(plan.outline.cells[cell].replicates) /
                                  static_cast<double>(selection.shard.count);
  }
  return estimate;
}

}  // namespace hdsim
