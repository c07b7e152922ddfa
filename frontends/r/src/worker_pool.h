#pragma once

// Copies of the R session that run a user's functions side by side.

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace hdsim {

/// One forked process, on a socket. It is ended with this object.
class Worker {
 public:
  /// `fork` starts a process that serves on the socket that it is given, and returns its id.
  explicit Worker(const std::function<int(int socket)>& fork);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker();

  /// Nothing if the process has died. Throws Cancelled if the work is cancelled meanwhile.
  std::optional<std::string> exchange(const std::string& request);

 private:
  int socket_ = -1;
  int id_ = 0;
};

/// Keeps the idle workers.
class WorkerPool {
 public:
  /// Null if none is idle.
  std::unique_ptr<Worker> take();
  void give(std::unique_ptr<Worker> worker);

 private:
  std::mutex mutex_;
  std::vector<std::unique_ptr<Worker>> idle_;
};

/// What a worker does: it answers each request, until the socket closes.
void serve(int socket, const std::function<std::string(const std::string&)>& answer);

}  // namespace hdsim
