#include "engine/run/runner.h"

#include <cmath>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

#include <fmt/format.h>

#include "methods/kernels/instruction_set.h"
#include "support/base/parallel.h"
#include "support/system/limits.h"
#include "support/system/machine.h"
#include "support/system/stopwatch.h"

namespace hdsim {
namespace {

/// Takes outcomes from the workers. The thread that began the run saves them.
class Recorder {
 public:
  Recorder(Store& store, bool holds_failures) : store_(&store), holds_failures_(holds_failures) {}

  void add(std::vector<StoredOutcome> outcomes) {
    const std::lock_guard lock(mutex_);
    for (StoredOutcome& outcome : outcomes) {
      if (holds_failures_ && !outcome.failure.empty()) {
        held_.push_back({.outcome = std::move(outcome)});
      } else {
        waiting_.push_back(std::move(outcome));
      }
    }
  }

  void wait_for_held_failures() {
    while (release_failures()) {
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
      check_cancelled();
    }
  }

  /// Unless `now`, it saves at most once a second.
  void save(bool now, bool cancelled) {
    if (!cancelled) release_failures();
    if (!now && since_saving_.seconds() < 1) return;
    std::vector<StoredOutcome> batch;
    {
      const std::lock_guard lock(mutex_);
      batch.swap(waiting_);
    }
    store_->append(batch);
    if (!batch.empty()) since_saving_ = {};
  }

 private:
  // A scheduler signals a job's processes one by one, and may reach an external method before us.
  // That is not the method's failure, so a failure is saved only if no interruption follows it.
  static constexpr double kHoldSeconds = 1;
  struct HeldFailure {
    StoredOutcome outcome{};
    Stopwatch age{};
  };

  // Returns whether any is still held.
  bool release_failures() {
    const std::lock_guard lock(mutex_);
    for (; !held_.empty() && held_.front().age.seconds() >= kHoldSeconds; held_.pop_front())
      waiting_.push_back(std::move(held_.front().outcome));
    return !held_.empty();
  }

  Store* store_;
  bool holds_failures_;
  Stopwatch since_saving_;
  std::mutex mutex_;
  std::vector<StoredOutcome> waiting_;
  std::deque<HeldFailure> held_;
};

void run_items(const Plan& plan, const std::vector<WorkItem>& work, bool side_by_side,
               Recorder& recorder) {
  const Stage stage("data sets", std::ssize(work));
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
    stage.advance();
  };
  if (side_by_side) {
    parallel_for(std::ssize(work), run_item);
  } else {
    for (Index number = 0; number < std::ssize(work); ++number) run_item(number, 0);
  }
  recorder.wait_for_held_failures();
}

}  // namespace

void run_study(Plan& plan, const Selection& selection, Store& store, const RunHooks& hooks) {
  const Resumption resumption = plan_resumption(plan, selection, &store);
  const std::vector<WorkItem>& work = resumption.work;
  const Execution& asked = hooks.execution;
  const Index threads = asked.threads > 0 ? asked.threads : worker_count();
  // With fewer data sets than threads, the threads serve better inside each fit.
  const Index side_by_side = std::ssize(work) < threads ? 1 : threads;
  require_memory(bytes_per_worker(plan) * static_cast<double>(side_by_side),
                 fmt::format("running on {} threads (see ‹threads›)", side_by_side));
  begin_resumption(plan, selection, resumption, store);
  if (hooks.resumed) hooks.resumed(resumption);
  if (work.empty()) return;
  store.set_fact("version", HDSIM_VERSION);
  store.set_fact("machine", fmt::format("{}, {}", describe_machine(), instruction_set()));
  Recorder recorder(store, plan.processes != nullptr);
  Execution saving = asked;
  saving.progress = [&](const Progress& progress) {
    recorder.save(progress.ended, asked.token.cancelled());
    if (asked.progress) asked.progress(progress);
  };
  try {
    execute(saving, [&] { run_items(plan, work, side_by_side > 1, recorder); });
  } catch (const std::exception&) {
    // If the front end's own sink threw, some finished work may be waiting yet.
    recorder.save(true, true);
    throw;
  }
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
