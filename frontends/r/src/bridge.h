#pragma once

#include <exception>
#include <thread>

#include "values.h"
#include "worker_pool.h"

namespace hdsim {

/// One call from R, with the session that reaches back into it. `hooks` is the list that
/// native() makes.
class Bridge {
 public:
  explicit Bridge(SEXP hooks);
  Bridge(const Bridge&) = delete;
  Bridge& operator=(const Bridge&) = delete;
  ~Bridge() = default;

  /// Runs `task` on R's thread. If R jumps out of it, as on an interrupt, the work is cancelled,
  /// and the jump is held until all is saved.
  void in_r(const std::function<void()>& task);

  /// Calls one of the R functions in `hooks` with a list, after looking for an interrupt.
  cpp11::sexp call(const char* hook, const NamedValues& given);

  /// Has a hook run a user's function, in a worker process if there are any. `given` and `take` run
  /// on R's thread. Returns the seconds that the function took.
  double ask(const char* hook, const std::function<NamedValues()>& given,
             const std::function<void(SEXP)>& take);

  /// Starts the workers, if the hooks ask for any. Before a run has threads, none can hold a lock.
  void start_workers();

  /// Returns what `work` does, unless a jump was held, which then goes on.
  cpp11::sexp complete(const std::function<cpp11::sexp()>& work);

  Session session;

 private:
  void holding_jumps(const std::function<void()>& task);
  std::unique_ptr<Worker> new_worker();
  Workers future_workers();

  SEXP hooks_;
  cpp11::sexp jump_record_;
  std::thread::id r_thread_ = std::this_thread::get_id();
  std::exception_ptr jump_;
  bool has_workers_ = false;
  WorkerPool pool_;
};

}  // namespace hdsim
