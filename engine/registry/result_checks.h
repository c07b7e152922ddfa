#pragma once

#include "engine/registry/method.h"

namespace hdsim {

/// Makes any method's result pass through the checks that all share. They refuse a term with no
/// column, flag rare columns and near copies, and change no number. `adjusts_for_fdr` says that
/// its adjusted p-values are Benjamini and Hochberg's.
void add_result_checks(bool adjusts_for_fdr, Method& method);

}  // namespace hdsim
