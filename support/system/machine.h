#pragma once

#include <filesystem>
#include <string>

namespace hdsim {

/// The processors granted to this process: the least of its affinity, its control group's quota,
/// SLURM_CPUS_PER_TASK, OMP_NUM_THREADS and OMP_THREAD_LIMIT.
int granted_threads();

/// Never more than OMP_THREAD_LIMIT.
void set_threads(int threads);

/// Stops the allocator from returning memory to the system between one small fit and the next.
void retain_freed_memory();

/// Returns it now, after a step whose memory the next one would not reuse.
void release_freed_memory();

/// The processor's model and the compiler.
std::string describe_machine();

double peak_memory_bytes();

/// Empty if it is not set.
std::string environment_variable(const char* name);

/// The file of the running program; empty where the system does not tell.
std::filesystem::path own_program();

/// The program or shared library that this code was loaded from; empty if that is unknown.
std::filesystem::path file_holding(const void* code);

}  // namespace hdsim
