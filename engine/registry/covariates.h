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

Dataset with_covariates(const Dataset& data, const Covariates& covariates);

void declare_covariates(OptionBinder& binder, Covariates& covariates);

/// Makes the method see the offset's columns as the data's offset, and no longer as predictors.
void apply_covariates(const Covariates& covariates, Options& options, Method& method);

}  // namespace hdsim
