#pragma once

// The options that say what the rows are: their strata, clusters and weights, and the rule for
// ties.

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/registry/method_entry.h"
#include "support/base/note.h"

namespace hdsim {

/// Rows with frequency weights are repeated, so methods meet only the other two kinds.
enum class WeightUse { sampling, precision, frequency };

std::string_view weight_use_name(WeightUse use);
std::string_view ties_name(Ties ties);

struct RowRoles {
  /// Each option that names columns, by its key.
  [[nodiscard]] std::array<std::pair<const char*, Indices>, 3> named() const {
    return {{{"strata", strata}, {"cluster", cluster}, {"weights", weights}}};
  }
  /// All the columns that are no predictors because they describe the rows.
  [[nodiscard]] Indices hidden() const;
  /// Whether an option was given.
  [[nodiscard]] bool any() const {
    return !strata.empty() || !cluster.empty() || !weights.empty() || ties;
  }

  /// Rows share a stratum, or a cluster, if they agree in all of these columns.
  Indices strata{};
  Indices cluster{};
  /// One column at most.
  Indices weights{};
  WeightUse weight_use = WeightUse::sampling;
  std::optional<Ties> ties{};
  /// The data's own columns of labels, which are hidden even if no option names them.
  Indices labels{};
};

inline constexpr auto kRowRoleKeys =
    std::to_array<const char*>({"strata", "cluster", "weights", "weight_kind", "ties"});

void declare_row_roles(OptionBinder& binder, RowRoles& roles);

/// False for a graph method, and for an outside method that uses one of the keys for itself.
bool has_row_roles(const MethodEntry& entry);

/// The key of the first option in `table` that the method cannot honour, or else nothing.
std::string untaken_role(const MethodEntry& entry, const Value& table);

/// A view without the rows of weight 0, in which frequency weights have become repeated rows of
/// weight 1. Throws InputError, naming the row, for a weight that cannot be.
Dataset with_counted_rows(const Dataset& data, const RowRoles& roles, std::vector<Note>& notes);

/// Fills in the strata, clusters, weights and ties of counted rows. It hides no column.
void give_row_roles(const RowRoles& roles, Dataset& data);

}  // namespace hdsim
