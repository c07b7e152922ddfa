#pragma once

// Limits on size, well above real use. docs/performance.md lists them.

#include <string_view>

#include "support/base/numbers.h"

namespace hdsim {

inline constexpr Index kMostCells = 100'000;
inline constexpr Index kMostRows = 10'000'000;
inline constexpr Index kMostColumns = 5'000'000;
inline constexpr Index kMostEntries = 2'000'000'000;
inline constexpr Index kMostReplicates = 10'000'000;
inline constexpr Index kMostResamples = 10'000'000;
inline constexpr Index kMostLineBytes = Index{1} << 28U;
inline constexpr Index kMostFileBytes = Index{1} << 34U;
inline constexpr Index kMostStudyBytes = Index{1} << 24U;
inline constexpr Index kMostNesting = 100;

/// The machine's memory, or its control group's limit if that is less.
double memory_bytes();

/// Throws InputError, with the estimate, if `bytes` would not fit in memory.
void require_memory(double bytes, std::string_view purpose);

}  // namespace hdsim
