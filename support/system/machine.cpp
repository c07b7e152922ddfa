#include "support/system/machine.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>

#include <dlfcn.h>
#include <fmt/format.h>
#include <omp.h>
#include <sys/resource.h>

#if defined(__GLIBC__)
#include <malloc.h>
#endif

#include "support/system/control_group.h"
#include "support/values/text.h"

namespace hdsim {

void retain_freed_memory() {
#if defined(__GLIBC__)
  // The values that glibc reaches by itself only once it has freed a large block.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

void release_freed_memory() {
#if defined(__GLIBC__)
  malloc_trim(0);
#endif
}

int granted_threads() {
  double threads = omp_get_num_procs();
  const auto limit = [&](double allowed) {
    if (allowed > 0) threads = std::min(threads, std::ceil(allowed));
  };
  for (const char* name :
       {"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "OMP_NUM_THREADS", "OMP_THREAD_LIMIT"}) {
    // In a list, the first count is for the outermost loop, which is the only one here.
    const std::vector<std::string> counts = split(environment_variable(name), ',');
    if (!counts.empty()) limit(parse_number(counts[0]).value_or(0));
  }
  for (const std::filesystem::path& folder : control_group_folders("cpu")) {
    double quota = 0;
    double period = 0;
    if (std::ifstream(folder / "cpu.max") >> quota >> period) limit(quota / period);
    if (std::ifstream(folder / "cpu.cfs_quota_us") >> quota &&
        std::ifstream(folder / "cpu.cfs_period_us") >> period)
      limit(quota / period);
  }
  return static_cast<int>(threads);
}

void set_threads(int threads) { omp_set_num_threads(std::min(threads, omp_get_thread_limit())); }

std::string describe_machine() {
  std::ifstream processors("/proc/cpuinfo");
  std::string model = "unknown processor";
  for (std::string line; std::getline(processors, line);) {
    if (line.starts_with("model name"))
      model = trimmed(std::string_view(line).substr(line.find(':') + 1));
  }
  return fmt::format("{}, {} threads, compiler {}", model, omp_get_max_threads(), __VERSION__);
}

double peak_memory_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#if defined(__APPLE__)
  return static_cast<double>(usage.ru_maxrss);
#else
  return 1024 * static_cast<double>(usage.ru_maxrss);
#endif
}

std::string environment_variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

std::filesystem::path own_program() {
#if defined(__linux__)
  // This link reaches the running program even after its file has been replaced.
  return "/proc/self/exe";
#else
  return file_holding(reinterpret_cast<const void*>(&own_program));
#endif
}

std::filesystem::path file_holding(const void* code) {
  Dl_info found{};
  return dladdr(code, &found) != 0 && found.dli_fname != nullptr ? found.dli_fname : "";
}

}  // namespace hdsim
