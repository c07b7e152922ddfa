#include "scenarios/generators/noise.h"

#include <cmath>
#include <numbers>

#include <fmt/format.h>

#include "scenarios/generators/built_in.h"

namespace hdsim {

Noise::Noise(Options& data) {
  const std::vector<std::string> words{"normal", "t", "skewed", "cauchy", "contaminated"};
  Options table = kind_table(data, "noise", words);
  table.required("kind");
  kind_ = static_cast<Kind>(*table.word("kind", words));
  if (kind_ == Kind::t) shape_ = table.number("df", Range::open(2, kInfinity)).value_or(5);
  if (kind_ == Kind::gamma)
    shape_ = std::pow(2 / table.number("skewness", Range::closed(0.01, 20)).value_or(2), 2);
  if (kind_ == Kind::contaminated) {
    outliers_ = table.number("share", Range::closed(0, 1)).value_or(0.1);
    shape_ = table.number("scale", Range::closed(1, 1e6)).value_or(10);
  }
  table.finish();
}

double Noise::draw(Random& random) const {
  if (kind_ == Kind::gamma) return (random.gamma(shape_) - shape_) / std::sqrt(shape_);
  if (kind_ == Kind::cauchy) return std::tan(std::numbers::pi * (random.uniform() - 0.5));
  const double normal = random.normal();
  if (kind_ == Kind::contaminated) {
    return normal * (random.uniform() < outliers_ ? shape_ : 1) /
           std::sqrt(1 + outliers_ * (shape_ * shape_ - 1));
  }
  return kind_ == Kind::normal ? normal
                               : normal * std::sqrt((shape_ - 2) / (2 * random.gamma(shape_ / 2)));
}

std::string Noise::key(double sd) const {
  return fmt::format("{} {} {}", static_cast<int>(kind_), sd, shape_) +
         (kind_ == Kind::contaminated ? fmt::format(" {}", outliers_) : "");
}

}  // namespace hdsim
