#include "methods/data/partial_likelihood.h"

#include <algorithm>
#include <cmath>

#include "methods/families/family_from_formulas.h"
#include "methods/kernels/simd.h"

namespace hdsim {

// Near a perfect fit the predictors span more than a double can hold. So the unit of risk moves up
// to a row that is far above it, and every risk set then has a total between 1 and about exp(100).
void PartialLikelihood::set_risks(const Vector& predictor, const Vector& weights) {
  constexpr double kWidestLogRisk = 100;
  const Index* order = sets_->order().data();
  double log_unit = 0;
  Sums* sums = sums_.data();
  for (const RiskSets::Step& step : sets_->steps()) {
    double top = -kInfinity;
    for (Index k = step.first; k < step.end; ++k) top = std::max(top, predictor[order[k]]);
    sums->carry = 1;
    if (step.opens_stratum || top > log_unit + kWidestLogRisk) {
      sums->carry = step.opens_stratum ? 0 : std::exp(log_unit - top);
      log_unit = top;
    }
    for (Index k = step.first; k < step.end; ++k) {
      log_risks_[k] = predictor[order[k]] - log_unit;
      weights_[k] = weights[order[k]];
    }
    ++sums;
  }
  exponentiate_all<double>(log_risks_, 1, risks_);
  risks_.array() *= weights_.array();
}

void PartialLikelihood::sum_down_the_times() {
  double total = 0;
  Sums* next = sums_.data();
  for (const RiskSets::Step& step : sets_->steps()) {
    Sums own{.carry = next->carry, .others = total * next->carry};
    for (Index k = step.first; k < step.first_event; ++k) own.others += risks_[k];
    for (Index k = step.first_event; k < step.end; ++k) {
      own.tied += risks_[k];
      own.event_weight += weights_[k];
    }
    total = own.others + own.tied;
    const Index count = step.end - step.first_event;
    if (count == 1) {
      const double inverse = 1 / total;
      own.hazard = own.tied_hazard = own.event_weight * inverse;
      own.square = own.mixed_square = own.tied_square = own.hazard * inverse;
    }
    for (Index gone = 0; count > 1 && gone < count; ++gone) {
      const double share = sets_->share_at_risk(gone, count);
      const double inverse = 1 / (own.others + share * own.tied);
      const double hazard = own.event_weight / static_cast<double>(count) * inverse;
      own.hazard += hazard;
      own.tied_hazard += share * hazard;
      own.square += hazard * inverse;
      own.mixed_square += share * hazard * inverse;
      own.tied_square += share * share * hazard * inverse;
    }
    *next++ = own;
  }
}

void PartialLikelihood::evaluate(const RiskSets& sets, const Vector& predictor,
                                 const Vector& weights, Vector& gradient) {
  if (sets_ != &sets) {
    sets_ = &sets;
    weights_ = log_risks_ = risks_ = expected_ = Vector::Zero(padded(std::ssize(sets.order())));
    sums_.resize(sets.steps().size());
    moments_.resize(sums_.size());
  }
  set_risks(predictor, weights);
  sum_down_the_times();

  const Index* order = sets.order().data();
  double earlier = 0;
  for (Index t = std::ssize(sums_) - 1; t >= 0; --t) {
    const RiskSets::Step& step = sets.steps()[t];
    Sums& sums = sums_[t];
    sums.earlier_hazard = earlier;
    const double of_events = earlier + sums.tied_hazard;
    const double of_censored = earlier + sums.hazard;
    earlier = of_censored * sums.carry;
    for (Index k = step.first; k < step.first_event; ++k) {
      expected_[k] = risks_[k] * of_censored;
      gradient[order[k]] = -expected_[k];
    }
    for (Index k = step.first_event; k < step.end; ++k) {
      expected_[k] = risks_[k] * of_events;
      gradient[order[k]] = weights_[k] - expected_[k];
    }
  }
}

double PartialLikelihood::logarithm() const {
  double sum = 0;
  for (std::size_t t = 0; t < sums_.size(); ++t) {
    const RiskSets::Step& step = sets_->steps()[t];
    const Sums& sums = sums_[t];
    const Index count = step.end - step.first_event;
    for (Index gone = 0; gone < count; ++gone) {
      const Index k = step.first_event + gone;
      sum += weights_[k] * log_risks_[k] -
             sums.event_weight / static_cast<double>(count) *
                 std::log(sums.others + sets_->share_at_risk(gone, count) * sums.tied);
    }
  }
  return sum;
}

double PartialLikelihood::deviance() const {
  double best = 0;
  for (std::size_t t = 0; t < sums_.size(); ++t) {
    const Index count = sets_->steps()[t].end - sets_->steps()[t].first_event;
    const double weight = sums_[t].event_weight;
    for (Index gone = 0; gone < count; ++gone)
      best -= weight / static_cast<double>(count) *
              std::log(sets_->share_at_risk(gone, count) * weight);
  }
  return std::max(2 * (best - logarithm()), 0.0);
}

void PartialLikelihood::set_moments(const double* column) const {
  const Index* order = sets_->order().data();
  double total = 0;
  for (std::size_t t = 0; t < sums_.size(); ++t) {
    const RiskSets::Step& step = sets_->steps()[t];
    Moments own{.others = total * sums_[t].carry};
    for (Index k = step.first; k < step.first_event; ++k)
      own.others += risks_[k] * column[order[k]];
    for (Index k = step.first_event; k < step.end; ++k) own.tied += risks_[k] * column[order[k]];
    total = own.others + own.tied;
    moments_[t] = own;
  }
}

void PartialLikelihood::weigh(const double* column, double* out) const {
  set_moments(column);
  const Index* order = sets_->order().data();
  double earlier = 0;
  for (Index t = std::ssize(sums_) - 1; t >= 0; --t) {
    const RiskSets::Step& step = sets_->steps()[t];
    const Sums& sums = sums_[t];
    const auto [others, tied] = moments_[t];
    const double of_events = earlier + (sums.mixed_square * others + sums.tied_square * tied);
    const double of_censored = earlier + (sums.square * others + sums.mixed_square * tied);
    earlier = of_censored * sums.carry;
    for (Index k = step.first; k < step.first_event; ++k)
      out[order[k]] = expected_[k] * column[order[k]] - risks_[k] * of_censored;
    for (Index k = step.first_event; k < step.end; ++k)
      out[order[k]] = expected_[k] * column[order[k]] - risks_[k] * of_events;
  }
}

double PartialLikelihood::information(const double* column) const {
  set_moments(column);
  const Indices& order = sets_->order();
  double squares = 0;
  for (Index k = 0; k < std::ssize(order); ++k)
    squares += expected_[k] * column[order[k]] * column[order[k]];
  double of_means = 0;
  for (std::size_t t = 0; t < sums_.size(); ++t) {
    const auto [others, tied] = moments_[t];
    of_means += others * (sums_[t].square * others + 2 * sums_[t].mixed_square * tied) +
                sums_[t].tied_square * tied * tied;
  }
  return std::max(squares - of_means, 0.0);
}

// A row's score is its own event's distance from the mean of those at risk, less what is expected
// of it. The second part is the information times the column.
Vector PartialLikelihood::row_scores(const double* column) const {
  const Indices& order = sets_->order();
  Vector scores(std::ssize(order));
  weigh(column, scores.data());
  scores = -scores;
  for (std::size_t t = 0; t < sums_.size(); ++t) {
    const RiskSets::Step& step = sets_->steps()[t];
    const double total =
        sums_[t].hazard * moments_[t].others + sums_[t].tied_hazard * moments_[t].tied;
    for (Index k = step.first_event; k < step.end; ++k)
      scores[order[k]] += weights_[k] * (column[order[k]] - total / sums_[t].event_weight);
  }
  return scores;
}

}  // namespace hdsim
