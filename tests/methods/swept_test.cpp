#include <cmath>

#include <fmt/format.h>

#include "methods/core/errors.h"
#include "methods/loco/path_statistic.h"
#include "methods/loco/swept_distance.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {

TEST_CASE("Swept paths are within a hundredth of their margin of the exact ones", "[loco]") {
  const auto [n, p] =
      GENERATE(std::pair{100, 12}, std::pair{100, 80}, std::pair{60, 60}, std::pair{40, 75});
  const double rho = GENERATE(0.0, 0.9, 0.99);
  const Dataset data =
      simulated(fmt::format("n = {}\np = {}\ncovariance = {{ kind = 'ar1', rho = {} "
                            "}}\ncoefficients = {{ at = [1, 3], values = 1 }}",
                            n, p, rho));
  const Design design(data.x);
  Subdesign all(design);
  all.prepare_gram();
  const PenalisedProblem problem{Response(data.y, Family::gaussian, 0.3 * data.x.col(1))};
  REQUIRE(suits_sweeps(all, problem));
  const std::vector<PathNorm> norms{kT11, kT22, kTInfinity};
  const Path full = trace_path(all, problem);
  int drafted = 0;
  for (Index j = 0; j < 10; ++j) {
    CAPTURE(n, p, rho, j);
    const Indices dropped = j % 2 == 0 ? Indices{j} : Indices{j, j + 1};
    const std::vector<double> exact = loco_statistics(all, problem, full, dropped, norms);
    try {
      const PathDistance draft = swept_distance(all, problem, dropped, norms);
      for (std::size_t k = 0; k < 3; ++k)
        CHECK(std::abs(draft.values[k] - exact[k]) <= draft.margins[k] / 100);
      ++drafted;
    } catch (const FitError&) {
      CHECK(rho > 0.9);
    }
  }
  CHECK((drafted == 10 || rho > 0.9));
}

TEST_CASE("Ties and near copies leave a bootstrap's comparison to the exact paths", "[loco]") {
  const double difference = GENERATE(0.0, 1e-9, 1e-5, 1e-3, 1.0);
  Dataset data = simulated(Family::gaussian, 40, 30);
  data.x.col(9) = data.x.col(0) + difference * data.x.col(20).reverse();
  data.x.col(7).setConstant(2);
  const Design design(data.x);
  Subdesign all(design);
  all.prepare_gram();
  const PenalisedProblem problem{Response(data.y)};
  const std::vector<PathNorm> norms{kT11, kTInfinity};
  const Path full = trace_path(all, problem);
  for (Index j = 0; j < 12; ++j) {
    const std::vector<double> exact = loco_statistics(all, problem, full, {j}, norms);
    for (const double gap : {1e-6, 1e-3, 0.5}) {
      CAPTURE(difference, j, gap);
      REQUIRE(statistics_reach(all, problem, {j}, norms,
                               {exact[0] * (1 - gap), exact[1] * (1 + gap) + 1e-300}) ==
              std::vector{true, false});
    }
  }
}

}  // namespace hdsim
