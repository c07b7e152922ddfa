#pragma once

// The options `offset` and `forced`, which mean the same in every regression method.

#include "engine/registry/method_entry.h"
#include "engine/registry/option_binder.h"

namespace hdsim {

struct Covariates {
  Indices offset{};
  Indices forced{};
};

/// Whether the registry adds these options to the method.
bool takes_covariates(const MethodEntry& entry);

/// A view of the data in which these columns have their roles. The data must outlive it.
Dataset with_covariates(const Dataset& data, const Covariates& covariates);

/// A view whose offset has become a last column, for what can name an offset only by its column.
Dataset with_offset_as_column(const Dataset& data);

void declare_covariates(OptionBinder& binder, Covariates& covariates);

/// Makes the method see the offset's columns as the data's offset, and no longer as predictors.
void apply_covariates(const Covariates& covariates, Options& options, Method& method);

}  // namespace hdsim
