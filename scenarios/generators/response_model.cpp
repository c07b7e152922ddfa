#include "scenarios/generators/response_model.h"

#include <cmath>

#include <fmt/format.h>

#include "methods/core/distributions.h"
#include "methods/families/family.h"

namespace hdsim {

Family fitted_family(DataFamily family) {
  switch (family) {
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

Vector ResponseModel::draw(const Vector& predictor, const Matrix& x, std::optional<double> noise_sd,
                           Random& random) const {
  const Vector sds = noise_sd.value_or(noise_sd_) * noise_scales(x);
  Vector y = predictor;
  for (Index i = 0; i < y.size(); ++i) {
    double& value = y[i];
    if (family_ == DataFamily::gaussian) {
      value += sds[i] * noise_.draw(random);
    } else if (family_ == DataFamily::negative_binomial) {
      value = random.poisson(std::exp(value) * random.gamma(size_) / size_);
    } else if (probit_) {
      value = random.normal() < value ? 1 : 0;
    } else {
      value = family_of(fitted_family(family_)).draw(value, random);
    }
    if (extra_zeros_ > 0 && random.uniform() < extra_zeros_) value = 0;
  }
  return y;
}

double ResponseModel::mean(double predictor) const {
  return probit_ ? normal_cdf(predictor)
                 : (1 - extra_zeros_) * family_of(fitted_family(family_)).mean(predictor);
}

void ResponseModel::qualify(Truth& truth) const {
  truth.intercept += std::log1p(-extra_zeros_);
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
  return {};
}

std::string ResponseModel::key() const {
  std::string key = fmt::format(
      "{} {}", static_cast<int>(family_),
      family_ == DataFamily::gaussian ? noise_.key(noise_sd_) : fmt::format("0 1 {}", size_));
  if (spread_slope_ != 0) key += fmt::format("; spread {} {}", spread_column_, spread_slope_);
  if (extra_zeros_ > 0) key += fmt::format("; zeros {}", extra_zeros_);
  return probit_ ? key + "; probit" : key;
}

}  // namespace hdsim
