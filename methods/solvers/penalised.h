#pragma once

// Programs may include this header by its released path.

#include "methods/regression/penalised.h"  // IWYU pragma: export
