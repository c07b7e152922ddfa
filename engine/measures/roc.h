#pragma once

#include <vector>

#include "engine/registry/method_traits.h"
#include "methods/core/result.h"

namespace hdsim {

/// A column or an edge: what methods select among, and rank.
bool is_candidate(const Term& term);

/// A term that the method could discover, and that is known to be a signal or a null.
bool is_judged(const Result& result, Index row, const MethodTraits& traits);

/// How strongly the method believes in a row, by the field that it declares. NaN ranks last.
double ranking_score(const Result& result, Index row, const MethodTraits& traits);

struct RocCorner {
  double false_positive_rate = 0;
  double true_positive_rate = 0;
};

/// From (0, 0) to (1, 1), where tied scores form one straight segment. Empty unless the method
/// ranks, and the candidates hold both a signal and a null.
std::vector<RocCorner> roc_corners(const Result& result, const MethodTraits& traits);

/// NaN for no curve.
double area_under(const std::vector<RocCorner>& corners);

/// Where the curve is vertical, its top.
double true_positive_rate_at(const std::vector<RocCorner>& corners, double false_positive_rate);

/// The false positive rates at which curves are averaged.
std::vector<double> roc_grid();

}  // namespace hdsim
