#pragma once

#include "engine/registry/registry.h"

namespace hdsim {

/// A bound on the bytes that one fit holds at its peak, its data included.
struct MemoryNeed {
  double shared = 0;
  double per_thread = 0;

  [[nodiscard]] double on(Index threads) const {
    return shared + per_thread * static_cast<double>(threads);
  }
  /// Makes it hold for the other fit too.
  void cover(const MemoryNeed& other);
};

/// `table` has the method's options. The data are `packed` if they take two bits an entry.
MemoryNeed memory_need(const MethodEntry& entry, const Value& table, const DataShape& shape,
                       bool packed = false);

}  // namespace hdsim
