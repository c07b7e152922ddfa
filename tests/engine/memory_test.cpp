#include "engine/registry/memory_need.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {

TEST_CASE("The estimate of memory is above the peaks that were measured, and near them", "[plan]") {
  // The megabytes are the peak resident size of one replicate, less that of the idle program.
  const auto [method, options, n, p, threads, megabytes] =
      GENERATE(table<std::string, std::string, Index, Index, Index, double>(
          {{"lasso", "", 20'000, 300, 1, 534},
           {"lasso", "folds = 40", 10'000, 100, 1, 357},
           {"lasso", "lambda = 0.001", 10'000, 100, 1, 19},
           {"lasso", "", 200, 10'000, 1, 32},
           {"knockoff", "", 20'000, 100, 1, 288},
           {"knockoff", "", 200, 10'000, 1, 182},
           {"ridge-projection", "", 200, 10'000, 1, 144},
           {"debiased-lasso", "", 10'000, 60, 6, 81},
           {"ssglm", "", 40, 10'000, 1, 31},
           {"ssglm", "", 10'000, 60, 6, 443},
           {"multi-split", "", 10'000, 60, 6, 238}}));
  CAPTURE(method, options, n, p);
  const MemoryNeed need = memory_need(registry().method(method), parse_toml(options, "options"),
                                      {.n = n, .names = default_names(p)});
  CHECK(need.on(threads) >= 1e6 * megabytes);
  CHECK(need.on(threads) <= 4e6 * megabytes);
}

}  // namespace hdsim
