#include "methods/core/family_names.h"

namespace hdsim {

// The switch has no default, so a new family does not compile until it has its words.
FamilyWords words_of(Family family) {
  switch (family) {
    case Family::gaussian:
      return {"gaussian", "Gaussian", "continuous", "linear"};
    case Family::binomial:
      return {"binomial", "binomial", "binary", "logistic"};
    case Family::poisson:
      return {"poisson", "poisson", "count", "Poisson log-linear"};
    case Family::cox:
      return {"cox", "survival", "survival", "Cox proportional hazards"};
  }
  return {};
}

std::vector<std::string> family_names() {
  std::vector<std::string> names;
  for (int code = 0; !family_name(static_cast<Family>(code)).empty(); ++code)
    names.emplace_back(family_name(static_cast<Family>(code)));
  return names;
}

std::optional<Family> family_named(std::string_view name) {
  const std::vector<std::string> names = family_names();
  for (std::size_t code = 0; code < names.size(); ++code) {
    if (names[code] == name) return static_cast<Family>(code);
  }
  return std::nullopt;
}

}  // namespace hdsim
