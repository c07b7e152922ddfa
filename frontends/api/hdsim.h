#pragma once

// The way into the installed library, as <hdsim/hdsim.h>: fits, studies, and methods and generators
// of a program's own. The methods can also be called directly, on a Dataset.

#include "frontends/api/api.h"  // IWYU pragma: export
#include "methods/methods.h"    // IWYU pragma: export
