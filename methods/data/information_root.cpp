#include "methods/data/information_root.h"

#include <cmath>

#include "methods/data/risk_sets.h"

namespace hdsim {
namespace {

// Dividing by a smaller root would magnify rounding, in a row that tells next to nothing.
constexpr double kLeastRoot = 1e-10;

}  // namespace

InformationRoot::InformationRoot(const PartialLikelihood& likelihood, const Vector& gradient)
    : residual_(Vector::Zero(std::ssize(likelihood.sets_->order()))),
      empty_row_(likelihood.sets_->order()[0]) {
  const RiskSets& sets = *likelihood.sets_;
  const auto row_at = [&](Index k) {
    return Set{sets.order()[k], likelihood.risks_[k], gradient[sets.order()[k]]};
  };
  Set at_risk;
  for (std::size_t t = 0; t < sets.steps().size(); ++t) {
    const RiskSets::Step& step = sets.steps()[t];
    const PartialLikelihood::Sums& sums = likelihood.sums_[t];
    if (step.opens_stratum) at_risk = {};
    at_risk.risk *= sums.carry;
    for (Index k = step.first; k < step.first_event; ++k)
      join(at_risk, row_at(k), sums.earlier_hazard + sums.hazard, 0);
    Set tied;
    for (Index k = step.first_event; k < step.end; ++k)
      join(tied, row_at(k), sums.earlier_hazard + sums.tied_hazard, 0);
    if (tied.row >= 0) join(at_risk, tied, sums.earlier_hazard, sums.mixed_square);
  }
}

void InformationRoot::join(Set& kept, const Set& added, double hazard, double square) {
  if (kept.row < 0) {
    kept = added;
    return;
  }
  const double risk = kept.risk + added.risk;
  const double share = added.risk / risk;
  const double root = std::sqrt(kept.risk * (share * hazard + added.risk * square));
  joins_.push_back({kept.row, added.row, share, root});
  if (root > kLeastRoot)
    residual_[added.row] = (added.gradient * kept.risk / risk - kept.gradient * share) / root;
  kept.risk = risk;
  kept.gradient += added.gradient;
}

// Until a set is added to another, its row holds its mean.
Vector InformationRoot::apply(const double* column) const {
  Vector means = Eigen::Map<const Vector>(column, residual_.size());
  Vector out = Vector::Zero(means.size());
  for (const auto& [kept, added, share, root] : joins_) {
    const double difference = means[added] - means[kept];
    out[added] = root * difference;
    means[kept] += share * difference;
  }
  return out;
}

Vector InformationRoot::undo(const Vector& column) const {
  Vector means = Vector::Zero(residual_.size());
  for (Index k = std::ssize(joins_) - 1; k >= 0; --k) {
    const auto& [kept, added, share, root] = joins_[k];
    const double difference = root > kLeastRoot ? column[added] / root : 0;
    means[kept] -= share * difference;
    means[added] = means[kept] + difference;
  }
  return means;
}

}  // namespace hdsim
