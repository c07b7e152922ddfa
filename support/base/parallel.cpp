#include "support/base/parallel.h"

#include <atomic>
#include <exception>

#include <omp.h>

namespace hdsim {

int worker_count() { return omp_in_parallel() != 0 ? 1 : omp_get_max_threads(); }

void parallel_for(Index count, const std::function<void(Index, int)>& body) {
  if (count <= 1 || worker_count() == 1) {
    for (Index item = 0; item < count; ++item) {
      check_cancelled();
      body(item, 0);
    }
    return;
  }
  std::atomic<Index> first_failed = count;
  std::exception_ptr failure;
  ExecutionState* const execution = present_execution();
#pragma omp parallel for schedule(dynamic)
  for (Index item = 0; item < count; ++item) {
    if (item > first_failed) continue;
    try {
      present_execution() = execution;
      check_cancelled();
      body(item, omp_get_thread_num());
    } catch (...) {
#pragma omp critical(hdsim_parallel_failure)
      if (item < first_failed) {
        first_failed = item;
        failure = std::current_exception();
      }
    }
  }
  if (failure) std::rethrow_exception(failure);
}

void parallel_for(const char* stage, Index count, const std::function<void(Index, int)>& body) {
  const Stage counted(stage, count);
  parallel_for(count, [&](Index item, int worker) {
    body(item, worker);
    counted.advance();
  });
}

}  // namespace hdsim
