#include "scenarios/generators/response_model.h"

#include <cmath>

#include <fmt/format.h>

#include "methods/families/family.h"

namespace hdsim {

Family fitted_family(DataFamily family) {
  if (family == DataFamily::binomial) return Family::binomial;
  return family == DataFamily::poisson || family == DataFamily::negative_binomial
             ? Family::poisson
             : Family::gaussian;
}

ResponseModel::ResponseModel(Options& data, DataFamily family) : family_(family) {
  // Keys of other families are allowed, so that a sweep can run over the family.
  const double size = data.number("size", Range::positive()).value_or(10);
  const double sd = data.number("noise_sd", Range::closed(0, 1e100)).value_or(1);
  Noise noise = Noise::normal;
  double shape = 0;
  if (std::optional<Options> table = data.table("noise")) {
    table->required("kind");
    noise = *table->choice<Noise>(
        "kind", {{"normal", Noise::normal}, {"t", Noise::t}, {"skewed", Noise::gamma}});
    if (noise == Noise::t) shape = table->number("df", Range::open(2, kInfinity)).value_or(5);
    if (noise == Noise::gamma)
      shape = std::pow(2 / table->number("skewness", Range::closed(0.01, 20)).value_or(2), 2);
    table->finish();
  }
  if (family == DataFamily::negative_binomial) shape_ = size;
  if (family != DataFamily::gaussian) return;
  noise_ = noise;
  noise_sd_ = sd;
  shape_ = shape;
}

double ResponseModel::standard_noise(Random& random) const {
  if (noise_ == Noise::gamma) return (random.gamma(shape_) - shape_) / std::sqrt(shape_);
  const double normal = random.normal();
  return noise_ == Noise::normal
             ? normal
             : normal * std::sqrt((shape_ - 2) / (2 * random.gamma(shape_ / 2)));
}

Vector ResponseModel::draw(const Vector& predictor, Random& random) const {
  Vector y = predictor;
  for (double& value : y) {
    if (family_ == DataFamily::gaussian) {
      value += noise_sd_ * standard_noise(random);
    } else if (family_ == DataFamily::negative_binomial) {
      value = random.poisson(std::exp(value) * random.gamma(shape_) / shape_);
    } else {
      value = family_of(fitted_family(family_)).draw(value, random);
    }
  }
  return y;
}

std::string ResponseModel::key() const {
  return fmt::format("{} {} {} {}", static_cast<int>(family_), static_cast<int>(noise_), noise_sd_,
                     shape_);
}

}  // namespace hdsim
