#pragma once

// All that a front end, or a program with methods and generators of its own, needs of hdsim.

#include "frontends/api/audit.h"     // IWYU pragma: export
#include "frontends/api/describe.h"  // IWYU pragma: export
#include "frontends/api/fit.h"       // IWYU pragma: export
#include "frontends/api/run.h"       // IWYU pragma: export
#include "frontends/api/solve.h"
#include "frontends/api/stores.h"     // IWYU pragma: export
#include "frontends/api/summarise.h"  // IWYU pragma: export
#include "methods/core/random.h"      // IWYU pragma: export
#include "methods/core/wald.h"        // IWYU pragma: export
