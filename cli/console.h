#pragma once

// Standard error and signals.

#include <string>
#include <vector>

#include "engine/runner.h"
#include "engine/stopwatch.h"

namespace hdsim {

/// SIGINT, SIGTERM and SIGHUP end the program with status 130, and its external commands with it.
void install_signal_handlers();

void tell(const std::vector<std::string>& notes);
void warn(const std::vector<std::string>& warnings);

/// While it lives, a signal lets the run save its work before the program ends. Shows progress as
/// a bar on a terminal, and otherwise as a line now and then.
class RunMonitor {
 public:
  RunMonitor(std::string_view name, bool quiet);
  RunMonitor(const RunMonitor&) = delete;
  RunMonitor& operator=(const RunMonitor&) = delete;
  RunMonitor(RunMonitor&&) = delete;
  RunMonitor& operator=(RunMonitor&&) = delete;
  ~RunMonitor();

  [[nodiscard]] RunHooks hooks();

 private:
  void show(Index done, Index total);

  std::string name_;
  bool quiet_;
  bool on_terminal_;
  Stopwatch watch_;
  double next_line_ = 10;
  Index ended_at_ = -1;
};

}  // namespace hdsim
