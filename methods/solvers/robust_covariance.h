#pragma once

#include <vector>

#include "methods/core/matrix.h"
#include "methods/data/response.h"
#include "methods/solvers/glm.h"

namespace hdsim {

/// The covariance over a fit's basis that allows for clusters and sampling weights. It is the
/// jackknife, with one Newton step for each cluster left out, or the sandwich, which for a Cox
/// model is that of Lin and Wei (1989). A column of the model matrix is marked `undetermined` if
/// leaving out some cluster would leave it without an estimate.
Matrix robust_covariance(const Response& response, const Matrix& model_matrix, const GlmFit& fit,
                         const RobustErrors& robust, std::vector<bool>& undetermined);

}  // namespace hdsim
