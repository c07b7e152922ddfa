#include "scenarios/generators/survival_times.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

namespace hdsim {

SurvivalTimes::SurvivalTimes(Options& data)
    : censored_share_(data.number("censoring", Range::closed(0, 0.99)).value_or(0) + 0.0),
      kind_(static_cast<Censoring>(
          data.word("censoring_kind", {"exponential", "fixed", "uniform"}).value_or(0))),
      shape_(data.number("shape", Range::closed(0.2, 100)).value_or(1)),
      grid_(data.number("time_grid", Range::closed(0, 1e6)).value_or(0) + 0.0) {
  if (data.find("censoring_kind") != nullptr && data.find("censoring") == nullptr)
    data.fail("censoring_kind", "give censoring too, which is the share of rows to censor");
  if (kind_ == Censoring::uniform && shape_ != 1)
    data.fail("censoring_kind", "uniform censoring needs shape = 1; choose exponential or fixed");
  if (grid_ > 0 && grid_ < 1e-9) data.fail("time_grid", "give at least 1e-9, or 0 for no rounding");
}

std::optional<double> SurvivalTimes::event_share() const {
  return censored_share_ > 0 ? std::optional(1 - censored_share_) : std::nullopt;
}

double SurvivalTimes::event_chance(double sum) const {
  if (kind_ == Censoring::exponential) return 1 / (1 + std::exp(-sum));
  const double hazard = std::exp(sum);
  const double by_the_end = -std::expm1(-hazard);
  if (kind_ == Censoring::fixed) return by_the_end;
  return hazard > 0 ? 1 - by_the_end / hazard : 0;
}

void SurvivalTimes::draw(const Vector& predictor, const Vector& chances, double reach,
                         Random& random, Dataset& data) const {
  const auto log_exponential = [](double uniform) {
    return std::log(-std::log(std::max(uniform, std::numeric_limits<double>::min())));
  };
  data.y.resize(predictor.size());
  data.events.resize(predictor.size());
  for (Index i = 0; i < predictor.size(); ++i) {
    const double event = log_exponential(chances[i]) - predictor[i];
    const double uniform = random.uniform();
    const double end = censored_share_ == 0              ? kInfinity
                       : kind_ == Censoring::exponential ? reach + log_exponential(uniform)
                       : kind_ == Censoring::uniform     ? reach + std::log(uniform)
                                                         : reach;
    const double time = std::exp(std::min(event, end) / shape_);
    data.y[i] = grid_ > 0 ? grid_ * std::floor(time / grid_) : time;
    data.events[i] = event <= end ? 1 : 0;
  }
}

std::vector<std::string> SurvivalTimes::statements() const {
  if (grid_ == 0) return {};
  return {
      "The coefficients are those of the exact times. These are rounded down to a grid to make "
      "ties, and on a coarse grid the fitted model's coefficients are somewhat nearer to 0."};
}

std::string SurvivalTimes::key() const {
  return fmt::format("; times {} {} {} {}", shape_, censored_share_,
                     censored_share_ > 0 ? static_cast<int>(kind_) : 0, grid_);
}

}  // namespace hdsim
