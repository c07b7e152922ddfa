#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>

namespace hdsim {

/// Results that depend on one matrix of predictors alone. Threads may share it. Whichever asks
/// first computes an entry, so an entry must depend on nothing but the matrix and its key.
class DesignCache {
 public:
  template <typename Value, typename Compute>
  std::shared_ptr<Value> get(const std::string& key, const Compute& compute) {
    Slot& slot = slot_of(key);
    const std::lock_guard lock(slot.mutex);
    if (!slot.value) slot.value = std::shared_ptr<Value>(new Value(compute()));
    return std::static_pointer_cast<Value>(slot.value);
  }

 private:
  struct Slot {
    std::mutex mutex;
    std::shared_ptr<void> value;
  };

  Slot& slot_of(const std::string& key) {
    const std::lock_guard lock(mutex_);
    return slots_[key];
  }

  std::mutex mutex_;
  std::map<std::string, Slot> slots_;
};

/// The cache's entry, or with no cache the computation itself.
template <typename Value, typename Compute>
std::shared_ptr<Value> cached(DesignCache* cache, const std::string& key, const Compute& compute) {
  return cache != nullptr ? cache->get<Value>(key, compute) : std::make_shared<Value>(compute());
}

}  // namespace hdsim
