#include "reports/study/verdict.h"

#include <algorithm>
#include <cmath>

#include "engine/measures/measure_entry.h"

namespace hdsim {
namespace {

// The largest gap that changes no conclusion. Half of a small rate is Bradley's liberal limit.
double close_margin(const PublishedValue& published, double ours) {
  if (measure_named(published.measure)->rate)
    return std::min(0.03, std::min(published.value, ours) / 2);
  return published.measure == "bias" ? 0.01 : 0.1 * std::abs(published.value);
}

// A rate of 0 or 1 has no variance of its own, so the two rates are weighed equally.
double variance_of_a_replicate(const PublishedValue& published, const Measured& ours) {
  const double rate = (ours.value + published.value) / 2;
  return ours.binomial ? rate * (1 - rate)
                       : ours.mcse * ours.mcse * static_cast<double>(ours.replicates);
}

}  // namespace

std::string verdict_name(Verdict verdict) {
  switch (verdict) {
    case Verdict::agrees:
      return "agrees";
    case Verdict::close:
      return "close";
    case Verdict::unclear:
      return "unclear";
    case Verdict::differs:
      break;
  }
  return "differs";
}

Verdict judge(const PublishedValue& published, const Measured& ours, double draw_sd, Index draws) {
  // Fewer replicates than these cannot say how large their own error is.
  constexpr Index kFewestReplicates = 10;
  const double gap = std::abs(ours.value - published.value);
  const double margin = close_margin(published, ours.value);
  const Verdict beyond_error = gap <= margin * (1 + 1e-12) ? Verdict::close : Verdict::differs;
  if (std::isnan(published.replicates) || ours.replicates == 0) return beyond_error;
  if (ours.replicates < kFewestReplicates) return Verdict::unclear;

  const auto count = static_cast<double>(ours.replicates);
  const auto allowance = [&](double replicates, double spread) {
    return 3 * std::sqrt(variance_of_a_replicate(published, ours) *
                             (1 / replicates + 1 / published.replicates) +
                         spread * spread * (1 + 1 / static_cast<double>(draws)) +
                         published.rounding * published.rounding / 3);
  };
  if (gap > allowance(std::min(count, published.replicates), draw_sd)) return beyond_error;

  // The allowance for agreement ignores our own count, so that a short run cannot widen it.
  const double allowed = allowance(published.replicates, draw_sd);
  const bool short_run = 2 * count < published.replicates;
  const bool would_pass_double =
      published.measure != "bias" &&
      allowed >= std::min(std::abs(published.value), std::abs(ours.value));
  const bool rests_on_draw = allowed > std::max(2 * allowance(published.replicates, 0), margin);
  return gap <= allowed && !short_run && !would_pass_double && !rests_on_draw ? Verdict::agrees
                                                                              : Verdict::unclear;
}

}  // namespace hdsim
