#pragma once

// Every method that the library hdsim::methods offers.

#include "methods/bayesian/bayesian.h"          // IWYU pragma: export
#include "methods/core/errors.h"                // IWYU pragma: export
#include "methods/debiasing/debiasing.h"        // IWYU pragma: export
#include "methods/discovery/discovery.h"        // IWYU pragma: export
#include "methods/graph/graph.h"                // IWYU pragma: export
#include "methods/loco/loco.h"                  // IWYU pragma: export
#include "methods/regression/adaptive_lasso.h"  // IWYU pragma: export
#include "methods/regression/classical.h"       // IWYU pragma: export
#include "methods/regression/penalised.h"       // IWYU pragma: export
#include "methods/selection/screening.h"        // IWYU pragma: export
#include "methods/splitting/multi_split.h"      // IWYU pragma: export
#include "methods/splitting/spares.h"           // IWYU pragma: export
#include "methods/splitting/ssglm.h"            // IWYU pragma: export
#include "support/base/execution.h"             // IWYU pragma: export
