#pragma once

#include <string>

namespace hdsim {

/// The processors granted to this process: the least of its affinity, its control group's quota,
/// SLURM_CPUS_PER_TASK and OMP_NUM_THREADS.
int granted_threads();

void set_threads(int threads);

/// Stops the allocator from returning memory to the system between one small fit and the next.
void retain_freed_memory();

/// The processor's model and the compiler.
std::string describe_machine();

double peak_memory_bytes();

}  // namespace hdsim
