#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace hdsim {

/// Other processes, perhaps on other machines, that make a study's fits in place of this one.
struct Workers {
  /// Takes the study as TOML, and an order for each data set. A worker gives the study and any of
  /// the orders to fill_orders.
  std::function<void(const std::string& study, const std::vector<std::string>& orders)> start{};
  /// What fill_orders has returned since the last call, which may be none yet. Nothing once no
  /// more will come. It is called on another thread than the run's caller.
  std::function<std::optional<std::vector<std::string>>()> collect{};
};

}  // namespace hdsim
