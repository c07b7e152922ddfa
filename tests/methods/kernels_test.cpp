#include "methods/kernels/kernels.h"

#include <cmath>

#include "methods/core/random.h"
#include "methods/kernels/exponential.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/solvers/violation_search.h"
#include "support/base/ordering.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"
#include "tests/support/plain.h"

namespace hdsim {
namespace {

template <typename Real>
constexpr double kRounding = std::is_same_v<Real, float> ? 1e-5 : 1e-13;

}  // namespace

TEMPLATE_TEST_CASE("The vector exponential matches the library's", "[kernels]", double, float) {
  const double limit = ExponentialTerms<TestType>::kLimit;
  for (int step = -999; step <= 999; step += 3) {
    const auto x = static_cast<TestType>(limit * std::pow(step / 1000.0, 3));
    std::array<PackOf<TestType>, 1> whole{PackOf<TestType>{} + x};
    auto less_one = whole;
    exponentiate<TestType>(whole);
    exponentiate<TestType, 1>(less_one);
    REQUIRE(std::abs(whole[0][0] / std::exp(1.0 * x) - 1) < kRounding<TestType> / 5);
    if (x != 0) REQUIRE(std::abs(less_one[0][0] / std::expm1(1.0 * x) - 1) < kRounding<TestType>);
  }
  std::array<PackOf<TestType>, 1> missing{PackOf<TestType>{} + static_cast<TestType>(kMissing)};
  exponentiate<TestType>(missing);
  CHECK(std::isnan(missing[0][0]));
}

TEMPLATE_TEST_CASE("Products over lists of columns match plain ones at every size", "[kernels]",
                   double, float) {
  const Matrix all = simulated(Family::gaussian, 460, 36).x;
  for (Index n = 1; n <= 460; n += 7) {
    const Index count = 1 + n % 35;
    const Matrix x = all.topLeftCorner(n, count);
    const Vector vector = all.col(35).head(n);
    const Vector weights = all.row(0).head(count);
    std::vector<VectorOf<TestType>> copies;
    std::vector<const TestType*> columns;
    for (Index k = 0; k < count; ++k)
      columns.push_back(copies.emplace_back(pad<TestType>(x.col(k))).data());
    columns.push_back(columns[0]);
    VectorOf<TestType> products(count + 1);
    VectorOf<TestType> sum(padded<TestType>(n));
    dots(columns, pad<TestType>(vector).data(), sum.size(), 0.5, products.data());
    combine({columns.data(), copies.size()}, pad<TestType>(weights).data(), sum.size(), sum.data());
    const Vector expected_products = plain_product(x.transpose(), vector) / 2;
    const Vector expected_sum = plain_product(x, weights);
    for (Index k = 0; k < count; ++k)
      REQUIRE(std::abs(products[k] - expected_products[k]) < 10 * kRounding<TestType>);
    for (Index i = 0; i < n; ++i) REQUIRE(std::abs(sum[i] - expected_sum[i]) < kRounding<TestType>);
    // Identical columns must tie exactly, wherever they stand.
    REQUIRE(products[count] == products[0]);
  }
}

TEMPLATE_TEST_CASE("The inverse factor follows a matrix as variables come and go", "[kernels]",
                   double, float) {
  const Matrix x = simulated(Family::gaussian, 200, 100, GENERATE(1, 2)).x;
  const Matrix gram = plain_product(x.transpose(), x);
  Random random(Seed(3));
  BasicInverseFactor<TestType> factor;
  Indices members;
  for (const Index j : random.permutation(100)) {
    REQUIRE(factor.append(pad<TestType>(gram.col(j)(members)).data(), gram(j, j), 0));
    members.push_back(j);
    while (members.size() > 2 && random.uniform() < 0.25) {
      const Index position = random.below(std::ssize(members));
      factor.remove(position);
      members.erase(members.begin() + position);
    }
    REQUIRE((factor.inverse() - plain_inverse(gram(members, members))).norm() <
            kRounding<TestType>);
  }
  const VectorOf<TestType> repeat = pad<TestType>(gram.col(members[0])(members));
  CHECK_FALSE(factor.append(repeat.data(), repeat[0], 1e3 * kRounding<TestType>));
}

TEST_CASE("Rounded correlations lie within their bound", "[kernels]") {
  const auto [n, kept] = GENERATE(std::pair<Index, Index>{61, 61}, std::pair<Index, Index>{61, 9},
                                  std::pair<Index, Index>{3000, 1700});
  Dataset data = simulated(Family::gaussian, n, 70);
  // One row carries all of a column's length, as the largest entry that 16 bits must hold.
  data.x.col(1) = Vector::Unit(n, 0);
  data.x.col(2).tail(n / 2).array() += 3;
  const Design design(data.x);
  Subdesign rows(design, first_indices(kept));
  const Matrix z = plain_standardised(data.x.topRows(kept));
  std::vector<float> rough;
  for (const Index k : {0, 1, 2}) {
    const double bound = rows.approximate_correlations(pad(z.col(k)), rough);
    CHECK(bound < 0.01);
    CHECK(std::count_if(rough.begin(), rough.begin() + 70, [](float r) { return std::isnan(r); }) <
          5);
    for (Index j = 0; j < 70; ++j) {
      const double exact = z.col(j).dot(z.col(k)) / static_cast<double>(kept);
      REQUIRE((std::isnan(rough[j]) || std::abs(rough[j] - exact) <= bound));
    }
  }
}

TEMPLATE_TEST_CASE("The screen never misses a column that reaches the bound", "[kernels]", double,
                   float) {
  const Index n = GENERATE(Index{60}, RoundedColumns::kMostRows + 1);
  const Index p = n == 60 ? 700 : 12;
  Dataset data = simulated(Family::gaussian, n, p);
  // Nearly constant on the subdesign, where the rounded copy has no digits left.
  data.x.col(5).head(40) = 1e-7 * data.x.col(5).head(40).array() + 50;
  const Design design(data.x);
  Subdesign rows(design, first_indices(40));
  BasicViolationSearch<TestType> search(rows, {});
  const Matrix z = plain_standardised(data.x.topRows(40));
  Vector residual = z.col(5);
  for (Index step = 0; step < 60; ++step) {
    residual += 0.05 * static_cast<double>(step % 5) * z.col(10 * step % p);
    const double lambda = 0.3 * residual.norm() / std::sqrt(40.0);
    search.run(pad<TestType>(residual), lambda);
    for (Index j = 0; j < p; ++j) {
      if (std::abs(z.col(j).dot(residual)) / 40 >= lambda) REQUIRE(contains(search.suspects(), j));
    }
  }
  search.hide(3);
  for (const double lambda : {0.0, -1.0}) {
    search.run(pad<TestType>(residual), lambda);
    CHECK(std::ssize(search.suspects()) == p - 1);
  }
}

}  // namespace hdsim
