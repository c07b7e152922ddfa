#pragma once

// The study that tries methods on a user's own predictors, with responses like theirs.

#include <string>
#include <vector>

#include "methods/core/dataset.h"
#include "support/values/value.h"

namespace hdsim {

struct AuditSubject {
  const Dataset* data = nullptr;
  /// The same data, with the columns in their roles.
  const Dataset* as_fitted = nullptr;
  Indices offset{};
  Indices forced{};
  /// The file that holds standardised_design().
  std::string design_file{};
  /// The columns of strata, clusters and weights, and among them that of the clusters.
  Indices row_columns{};
  Indices cluster{};
};

/// A view of the predictors with mean 0 and variance 1, but for those `kept_as_is`, and no
/// response. A coefficient then means the same in every column.
Dataset standardised_design(const Dataset& data, const Indices& kept_as_is);

/// These columns as a study names them. A name that a spreadsheet would run is altered in the
/// design's file, so its column goes by number.
Value design_columns(const Indices& columns, const Dataset& data);

/// The tables of the methods that can be tried on these data in minutes. Some may not take their
/// family, their clusters or their weights.
std::vector<Value> methods_to_audit(const Dataset& data);

/// All of the study but its name and its methods.
Value audit_study(const AuditSubject& subject);

}  // namespace hdsim
