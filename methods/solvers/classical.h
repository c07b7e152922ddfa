#pragma once

// Programs may include this header by its released path.

#include "methods/regression/classical.h"  // IWYU pragma: export
