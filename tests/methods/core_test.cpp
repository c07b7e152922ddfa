#include <cmath>
#include <set>

#include <boost/random/uniform_01.hpp>

#include "methods/core/distributions.h"
#include "methods/core/errors.h"
#include "methods/core/hypothesis.h"
#include "methods/core/random.h"
#include "methods/kernels/kernels.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"
#include "tests/support/plain.h"

namespace hdsim {

TEST_CASE("Uniform draws are Boost's", "[core]") {
  Random random(Seed(5));
  boost::random::mt19937_64 engine(Seed(5).value());
  Index same = 0;
  for (Index k = 0; k < 10000; ++k)
    same += random.uniform() == boost::random::uniform_01<double>()(engine) ? 1 : 0;
  CHECK(same == 10000);
}

TEST_CASE("Adjusted p-values match their definitions", "[core]") {
  const std::vector<double> p{0.01, 0.04, kMissing, 0.03, 0.005};
  const auto expect = [&](Adjustment adjustment, const std::vector<double>& expected) {
    const std::vector<double> adjusted = adjust_p_values(p, adjustment);
    CHECK(std::isnan(adjusted[2]));
    for (const std::size_t k : {0U, 1U, 3U, 4U}) CHECK(adjusted[k] == Approx(expected[k]));
  };
  expect(Adjustment::bonferroni, {0.04, 0.16, 0, 0.12, 0.02});
  expect(Adjustment::holm, {0.03, 0.06, 0, 0.06, 0.02});
  expect(Adjustment::benjamini_hochberg, {0.02, 0.04, 0, 0.04, 0.02});
}

TEST_CASE("Hypotheses are read as one would say them", "[core]") {
  const std::vector<std::string> names{"x1", "x11", "HLA-A", "HLA", "A", "1", "dose mg"};
  const Hypothesis joint = parse_hypothesis("x1=1, 2*x11 - x1 = -3", names);
  CHECK(joint.columns == Indices{0, 1});
  CHECK(joint.contrasts == Matrix{{1, 0}, {-1, 2}});
  CHECK(joint.values == Vector{{1, -3}});
  CHECK(parse_hypothesis("x1=x11=0", names).contrasts == Matrix{{1, -1}, {0, 1}});
  CHECK(parse_hypothesis("HLA-A=0", names).columns == Indices{2});
  CHECK(parse_hypothesis("HLA - A=0", names).columns == Indices{3, 4});
  CHECK(parse_hypothesis("`1`+dose mg=1", names).columns == Indices{5, 6});
  CHECK_THROWS_WITH(parse_hypothesis("x2=0", names), says("no column 'x2'"));
  CHECK_THROWS_WITH(parse_hypothesis("x1=0,x1=1", names), says("repeats or contradicts"));
  for (const char* text :
       {"", "x1", "x1=", "x1=0,", "0=0", "x1-x1=0", "x1>0", "x1=1e999", "`x1=0", "x1*x11=0"}) {
    CHECK_THROWS_AS(parse_hypothesis(text, names), InputError);
  }
}

TEST_CASE("Neighbouring seeds and replicates give unrelated streams", "[core]") {
  std::set<std::uint64_t> keys;
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    for (std::uint64_t replicate = 0; replicate < 50; ++replicate)
      keys.insert(Seed(seed).with(replicate).value());
  }
  CHECK(keys.size() == 2500);
  CHECK(Seed().with("ab").with("c").value() != Seed().with("a").with("bc").value());
}

TEST_CASE("Poisson draws are right above 2^31, and refused where they cannot be", "[core][hard]") {
  Random random(Seed(1));
  Vector z(4000);
  for (double& value : z) value = (random.poisson(1e10) - 1e10) / 1e5;
  CHECK(z.mean() == near(0, 0.07));
  CHECK(z.squaredNorm() / 4000 == near(1, 0.1));
  CHECK_THROWS_WITH(random.poisson(1e20), says("past the limit"));
}

TEST_CASE("A parallel loop rethrows the error of its lowest item", "[core]") {
  const auto body = [](Index item, int) {
    if (item % 7 == 3) throw FitError(std::to_string(item));
  };
  CHECK_THROWS_WITH(parallel_for(100, body), "3");
}

}  // namespace hdsim
