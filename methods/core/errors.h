#pragma once

// InputError and FitError, which the methods throw.

#include "support/base/errors.h"  // IWYU pragma: export
