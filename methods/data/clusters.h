#pragma once

// What inference needs where rows come in clusters, or were sampled with unequal chances. With
// weights alone, each row is a cluster.

#include "methods/core/dataset.h"
#include "methods/core/hypothesis.h"
#include "methods/core/matrix.h"
#include "methods/core/result.h"
#include "methods/data/resampling.h"

namespace hdsim {

/// Whether the data have clusters or sampling weights, with which no model's variance holds.
bool needs_robust_errors(const Dataset& data);

/// The degrees of freedom of such data: one fewer than the clusters. Otherwise infinite.
double cluster_df(const Dataset& data);

/// Takes each row's influence on some estimates, one column for each. Returns a row for each
/// cluster, such that the columns' cross products are the robust covariances.
Matrix cluster_terms(const Units& units, const Matrix& influences);

/// Throws InputError if there are too few clusters for a variance, or for a joint test.
void require_enough_clusters(const Dataset& data, const InferenceOptions& inference);

/// Says what the standard errors allow for, and warns if the clusters are few.
void tell_of_clusters(const Dataset& data, Result& result);

}  // namespace hdsim
