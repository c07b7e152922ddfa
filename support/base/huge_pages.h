#pragma once

#include <cstddef>

namespace hdsim {

/// Asks for large pages under memory that has not yet been written. They make both the first touch
/// and scattered reads several times cheaper. It does nothing where the system has no such request.
void prefer_huge_pages(void* start, std::size_t bytes);

template <typename Dense>
void prefer_huge_pages(Dense& values) {
  prefer_huge_pages(values.data(), values.size() * sizeof *values.data());
}

}  // namespace hdsim
