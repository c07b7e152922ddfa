#include "engine/run/runner.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <future>
#include <map>
#include <mutex>
#include <thread>
#include <utility>

#include <fmt/format.h>

#include "engine/run/orders.h"
#include "engine/run/recheck.h"
#include "engine/run/scoring.h"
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

  void add(OutcomeBatch batch) {
    const std::lock_guard lock(mutex_);
    for (const std::string& warning : batch.warnings) ++warned_[warning];
    for (StoredOutcome& outcome : batch.outcomes) {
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

  /// The generators' commonest warnings, once the workers have ended.
  [[nodiscard]] std::vector<std::string> warnings(Index data_sets) const {
    constexpr std::size_t kMostTold = 10;
    std::vector<std::pair<std::string, Index>> counted(warned_.begin(), warned_.end());
    std::ranges::stable_sort(counted, std::greater(), &std::pair<std::string, Index>::second);
    std::vector<std::string> lines;
    for (const auto& [warning, count] : counted) {
      if (lines.size() == kMostTold) {
        lines.push_back(fmt::format("there were {} other warnings", counted.size() - kMostTold));
        break;
      }
      lines.push_back(fmt::format("{} (in {} of {} data sets)", warning, count, data_sets));
    }
    return lines;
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
  std::map<std::string, Index> warned_;
};

// A loop inside parallel_for gets no threads, so with threads to spare each data set gets a plain
// thread, and a share of the rest for the loops inside its fits.
void run_with_shares(Index count, const std::function<void(Index, int)>& body) {
  const Index threads = worker_count();
  ExecutionState* const execution = present_execution();
  std::vector<std::future<void>> running;
  for (Index item = 0; item < count; ++item) {
    running.push_back(std::async(std::launch::async, [&, item] {
      present_execution() = execution;
      set_threads(static_cast<int>((threads + count - 1 - item) / count));
      body(item, 0);
    }));
  }
  for (std::future<void>& item : running) item.get();
}

void run_items(const Plan& plan, const std::vector<WorkItem>& work, bool side_by_side,
               Recorder& recorder) {
  const Stage stage("data sets", std::ssize(work));
  const auto run_item = [&](Index number, int /*worker*/) {
    recorder.add(fit_item(plan, work[number]));
    stage.advance();
  };
  if (!side_by_side) {
    for (Index number = 0; number < std::ssize(work); ++number) run_item(number, 0);
  } else if (std::ssize(work) < worker_count()) {
    run_with_shares(std::ssize(work), run_item);
  } else {
    parallel_for(std::ssize(work), run_item);
  }
  recorder.wait_for_held_failures();
}

void delegate_items(const Plan& plan, const std::vector<WorkItem>& work, const Workers& workers,
                    Recorder& recorder) {
  const Stage stage("data sets", std::ssize(work));
  std::vector<std::string> orders;
  for (const WorkItem& item : work) orders.push_back(order_for(plan, item));
  workers.start(plan.outline.document.document(), orders);
  Index missing = std::ssize(work);
  while (const std::optional<std::vector<std::string>> answers = workers.collect()) {
    for (const std::string& answer : *answers) {
      OutcomeBatch batch = decode_batch(answer);
      missing -= batch.data_sets;
      stage.advance(batch.data_sets);
      recorder.add(std::move(batch));
    }
    if (answers->empty()) std::this_thread::sleep_for(std::chrono::milliseconds(10));
    check_cancelled();
  }
  recorder.wait_for_held_failures();
  if (missing > 0)
    throw std::runtime_error(
        fmt::format("the workers lost {} of {} data sets. The others are saved, and running again "
                    "makes only those",
                    missing, work.size()));
}

void make_fits(const Plan& plan, const std::vector<WorkItem>& work, bool side_by_side, Store& store,
               const RunHooks& hooks) {
  const Execution& asked = hooks.execution;
  store.set_fact("version", HDSIM_VERSION);
  store.set_fact("machine", machine_of_run());
  Recorder recorder(store, plan.processes != nullptr);
  Execution saving = asked;
  saving.progress = [&](const Progress& progress) {
    recorder.save(progress.ended, asked.token.cancelled());
    if (asked.progress) asked.progress(progress);
  };
  // A worker has no store, and so could not know what an older one calls the columns.
  const bool delegated =
      hooks.workers.start && std::ranges::none_of(plan.scenarios, &Scenario::stores_default_names);
  try {
    execute(saving, [&] {
      delegated ? delegate_items(plan, work, hooks.workers, recorder)
                : run_items(plan, work, side_by_side, recorder);
    });
  } catch (const std::exception&) {
    // If the front end's own sink threw, some finished work may be waiting yet.
    recorder.save(true, true);
    throw;
  }
  if (hooks.warn) hooks.warn(recorder.warnings(std::ssize(work)));
}

void recheck_stores(const Plan& plan, const RunFilter& filter, const Resumption& resumption,
                    const Store& store, const RunHooks& hooks) {
  std::vector<std::string> warnings =
      recheck_own_code(plan, filter, resumption, store, hooks.execution);
  if (!filter.finished_in.empty() && Store::exists(filter.finished_in)) {
    for (std::string& warning : recheck_own_code(
             plan, filter, resumption, Store::open_to_read(filter.finished_in), hooks.execution))
      warnings.push_back(std::move(warning));
  }
  if (hooks.warn) hooks.warn(warnings);
}

}  // namespace

std::string machine_of_run() {
  return fmt::format("{}, {}", describe_machine(), instruction_set());
}

void run_study(Plan& plan, const RunFilter& filter, Store& store, const RunHooks& hooks) {
  const Resumption resumption = plan_resumption(plan, filter, &store);
  const std::vector<WorkItem>& work = resumption.work;
  const Execution& asked = hooks.execution;
  const Index threads = asked.threads > 0 ? asked.threads : worker_count();
  Index side_by_side = std::clamp<Index>(std::ssize(work), 1, threads);
  // A few data sets that do not fit in memory together still get all the threads, one by one.
  if (side_by_side < threads &&
      bytes_per_worker(plan) * static_cast<double>(side_by_side) > memory_bytes())
    side_by_side = 1;
  require_memory(bytes_per_worker(plan) * static_cast<double>(side_by_side),
                 fmt::format("running on {} threads (see ‹threads›)", side_by_side));
  if (hooks.rechecks) recheck_stores(plan, filter, resumption, store, hooks);
  begin_resumption(plan, filter, resumption, store);
  if (hooks.resumed) hooks.resumed(resumption);
  if (!work.empty()) make_fits(plan, work, side_by_side > 1, store, hooks);
  const std::vector<std::string> warnings = score_fits(plan, filter, store, asked, hooks.rechecks);
  if (hooks.warn) hooks.warn(warnings);
}

CostEstimate estimate_cost(const Plan& plan, const RunFilter& filter) {
  constexpr std::size_t kMostTimed = 12;
  std::vector<std::vector<SeriesPlace>> chosen;
  for (Index c = 0; c < std::ssize(plan.cells); ++c) {
    const CellOutline& cell = plan.outline.cells[c];
    std::vector<SeriesPlace> places;
    for (Index position = 0; position < std::ssize(cell.series); ++position) {
      if (filter.includes(cell, cell.series[position])) places.push_back({c, position});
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
                                  static_cast<double>(filter.shard.count);
  }
  return estimate;
}

}  // namespace hdsim
