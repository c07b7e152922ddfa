#include "methods/families/family.h"

#include <array>

namespace hdsim {

const ResponseFamily& family_of(Family family) {
  // In the order of the enumeration.
  static const std::array kFamilies = {&gaussian_family(), &binomial_family(), &poisson_family()};
  return *kFamilies.at(static_cast<std::size_t>(family));
}

}  // namespace hdsim
