#pragma once

#include "methods/core/matrix.h"
#include "methods/data/response.h"
#include "methods/solvers/glm.h"

namespace hdsim {

/// Maximum partial likelihood by damped Newton steps. A coefficient that keeps growing while the
/// likelihood is flat is flagged `separation`, and the others are estimated at that limit. The fit
/// has no `variance`, since its information is not a sum over rows.
GlmFit fit_cox(const Response& response, const Matrix& model_matrix);

}  // namespace hdsim
