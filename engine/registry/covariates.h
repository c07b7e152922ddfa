#pragma once

// The options that give columns a role, and mean the same in every regression method.

#include <vector>

#include "engine/registry/method_entry.h"
#include "engine/registry/option_binder.h"
#include "engine/registry/row_roles.h"

namespace hdsim {

struct Covariates {
  /// The columns that are no predictors.
  [[nodiscard]] Indices hidden() const;

  Indices offset{};
  Indices forced{};
  RowRoles rows{};
};

/// Whether the registry adds these options to the method.
bool takes_covariates(const MethodEntry& entry);

/// A view of the data in which these columns have their roles. The data must outlive it.
Dataset with_covariates(const Dataset& data, const Covariates& covariates,
                        std::vector<Note>& notes);

/// A view whose own offset, strata, clusters and weights have become last columns, for what can
/// name them only by their columns. They join `covariates`, as do its forced columns and its ties.
Dataset with_parts_as_columns(const Dataset& data, Covariates& covariates);

/// Declares `offset` and `forced`, and checks them against any row roles that were read before.
void declare_covariates(OptionBinder& binder, Covariates& covariates);

/// The roles that a table of this method's options gives to the columns.
Covariates read_covariates(const MethodEntry& entry, Options& options, const DataShape& shape);

/// Refuses a hypothesis about a column that is no predictor.
void require_testable(const std::vector<Hypothesis>& hypotheses, const Covariates& covariates,
                      Options& options);

/// Makes the method see these columns in their roles, and no longer as predictors.
void apply_covariates(const Covariates& covariates, Options& options, Method& method);

}  // namespace hdsim
