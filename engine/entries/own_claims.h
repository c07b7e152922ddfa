#pragma once

// What a user's own method tells hdsim about itself.

#include "engine/registry/option_binder.h"

namespace hdsim {

/// "families", "fdr" and "expected_false".
void declare_own_claims(OptionBinder& binder, SelectionPromise& promise);

}  // namespace hdsim
