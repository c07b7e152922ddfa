#include "methods/families/family.h"

#include "support/base/require.h"

namespace hdsim {

const ResponseFamily& family_of(Family family) {
  switch (family) {
    case Family::gaussian:
      return gaussian_family();
    case Family::binomial:
      return binomial_family();
    case Family::poisson:
      return poisson_family();
    case Family::cox:
      return cox_family();
  }
  refuse("there is no family with the code {}", static_cast<int>(family));
}

}  // namespace hdsim
