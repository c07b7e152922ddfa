#include "scenarios/generators/response_model.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include <fmt/format.h>

#include "methods/core/distributions.h"
#include "methods/families/family.h"

namespace hdsim {
namespace {

// The Poisson count whose rank in its distribution is that of this normal score.
double count_at_score(double mean, double score) {
  constexpr double kNearlyNormal = 1e6;
  const double sd = std::sqrt(mean);
  if (!(mean < kNearlyNormal)) return std::round(mean + sd * score);
  const double first = std::max(0.0, std::floor(mean - 10 * sd));
  std::vector<double> chances{1};
  for (Index k = 1; static_cast<double>(k) < 20 * sd + 20; ++k)
    chances.push_back(chances.back() * mean / (first + static_cast<double>(k)));
  std::partial_sum(chances.begin(), chances.end(), chances.begin());
  return first +
         static_cast<double>(std::ranges::lower_bound(chances, normal_cdf(score) * chances.back()) -
                             chances.begin());
}

}  // namespace

Family fitted_family(DataFamily family) {
  switch (family) {
    case DataFamily::cox:
      return Family::cox;
    case DataFamily::binomial:
      return Family::binomial;
    case DataFamily::poisson:
    case DataFamily::negative_binomial:
      return Family::poisson;
    case DataFamily::gaussian:
    case DataFamily::graphical:
      break;
  }
  return Family::gaussian;
}

void require_family_for(Options& data, std::string_view key, DataFamily family, Family needed) {
  if (data.find(key) == nullptr || fitted_family(family) == needed) return;
  data.fail(key, fmt::format("this is for the family {}{}", family_name(needed),
                             needed == Family::poisson ? " or negative-binomial" : ""));
}

ResponseModel::ResponseModel(Options& data, DataFamily family,
                             const std::vector<std::string>& names)
    : family_(family) {
  // These three are allowed with any family, so that a sweep can run over the family.
  const double size = data.number("size", Range::positive()).value_or(10);
  const double sd = data.number("noise_sd", Range::closed(0, 1e100)).value_or(1);
  const Noise noise(data);
  if (family == DataFamily::negative_binomial) size_ = size;
  if (family == DataFamily::gaussian) {
    noise_ = noise;
    noise_sd_ = sd;
  }
  require_family_for(data, "heteroscedastic", family, Family::gaussian);
  require_family_for(data, "link", family, Family::binomial);
  require_family_for(data, "zero_inflation", family, Family::poisson);
  for (const char* key : {"censoring", "censoring_kind", "shape", "time_grid"})
    require_family_for(data, key, family, Family::cox);
  if (family == DataFamily::cox) survival_ = SurvivalTimes(data);
  probit_ = data.word("link", {"logit", "probit"}) == 1;
  extra_zeros_ = data.number("zero_inflation", {0, 1, true, false}).value_or(0);
  if (std::optional<Options> table = data.table("heteroscedastic")) {
    table->required("at");
    const Indices at = table->columns("at", names);
    if (at.size() != 1) table->fail("at", "give one column");
    spread_column_ = at[0];
    spread_slope_ = table->number("strength", Range::closed(-5, 5)).value_or(0.5);
    table->finish();
  }
}

// The scales' squares average 1, so that the strength moves the noise between rows and adds none.
Vector ResponseModel::noise_scales(const Matrix& x) const {
  if (spread_slope_ == 0) return Vector::Ones(x.rows());
  const Vector logs = spread_slope_ * standard_scores(x.col(spread_column_));
  const Vector scales = (logs.array() - logs.maxCoeff()).exp();
  return scales * (std::sqrt(static_cast<double>(x.rows())) / scales.norm());
}

double ResponseModel::draw_alone(double predictor, double sd, Random& random) const {
  if (family_ == DataFamily::gaussian) return predictor + sd * noise_.draw(random);
  if (family_ == DataFamily::negative_binomial)
    return random.poisson(std::exp(predictor) * random.gamma(size_) / size_);
  if (probit_) return random.normal() < predictor ? 1 : 0;
  return family_of(fitted_family(family_)).draw(predictor, random);
}

// A class or a count is cut from a normal score, so that rows can share noise and keep their means.
double ResponseModel::at_score(double predictor, double score, Random& random) const {
  if (family_ == DataFamily::binomial) return normal_cdf(-score) < mean(predictor) ? 1 : 0;
  const double spread = family_ == DataFamily::negative_binomial ? random.gamma(size_) / size_ : 1;
  return count_at_score(std::exp(predictor) * spread, score);
}

void ResponseModel::draw(const Vector& predictor, const Matrix& x, const ResponseLevel& level,
                         const SharedNoise& shared, Random& random, Dataset& data) const {
  const bool gaussian = family_ == DataFamily::gaussian;
  const bool alone = shared.share == 0;
  const Vector scores =
      alone ? Vector()
            : shared.mixed([&] { return gaussian ? noise_.draw(random) : random.normal(); });
  data.family = fitted_family(family_);
  if (family_ == DataFamily::cox) {
    Vector chances(predictor.size());
    for (Index i = 0; i < chances.size(); ++i)
      chances[i] = alone ? random.uniform() : normal_cdf(scores[i]);
    return survival_.draw(predictor, chances, level.intercept, random, data);
  }
  const Vector sds = level.noise_sd.value_or(noise_sd_) * noise_scales(x);
  data.y = predictor;
  for (Index i = 0; i < predictor.size(); ++i) {
    double& value = data.y[i];
    value = alone      ? draw_alone(value, sds[i], random)
            : gaussian ? value + sds[i] * scores[i]
                       : at_score(value, scores[i], random);
    if (extra_zeros_ > 0 && random.uniform() < extra_zeros_) value = 0;
  }
}

double ResponseModel::mean(double predictor) const {
  if (family_ == DataFamily::cox) return survival_.event_chance(predictor);
  return probit_ ? normal_cdf(predictor)
                 : (1 - extra_zeros_) * family_of(fitted_family(family_)).mean(predictor);
}

void ResponseModel::qualify(Truth& truth) const {
  truth.intercept += std::log1p(-extra_zeros_);
  if (family_ == DataFamily::cox) truth.intercept = kMissing;
  if (!probit_) return;
  truth.intercept = kMissing;
  truth.sizes_known = false;
}

std::vector<std::string> ResponseModel::statements() const {
  if (probit_) {
    return {
        "The response follows a probit model, but methods fit a logistic one, whose "
        "coefficients are on another scale. The truth is only which columns are signals, so "
        "their bias and coverage are withheld. The noise columns have the true value 0."};
  }
  if (extra_zeros_ > 0) {
    return {
        "Extra zeros lower every row's mean by the same factor. The slopes therefore keep their "
        "true values, and the true intercept is lowered by the log of that factor."};
  }
  if (!has_variance()) {
    return {
        "Cauchy noise has no mean, so the truth is the coefficients of the median. Bias and "
        "mean squared error may never settle, however many replicates there are."};
  }
  return survival_.statements();
}

std::string ResponseModel::key() const {
  std::string key = fmt::format(
      "{} {}", static_cast<int>(family_),
      family_ == DataFamily::gaussian ? noise_.key(noise_sd_) : fmt::format("0 1 {}", size_));
  if (spread_slope_ != 0) key += fmt::format("; spread {} {}", spread_column_, spread_slope_);
  if (extra_zeros_ > 0) key += fmt::format("; zeros {}", extra_zeros_);
  if (family_ == DataFamily::cox) key += survival_.key();
  return probit_ ? key + "; probit" : key;
}

}  // namespace hdsim
