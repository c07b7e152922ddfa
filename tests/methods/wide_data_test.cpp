// What keeps a fit to very many columns small must not change its answers.

#include <cmath>

#include "methods/core/random.h"
#include "methods/data/scaling.h"
#include "methods/kernels/rounded_columns.h"
#include "methods/splitting/smoothing.h"
#include "support/base/ordering.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {

TEST_CASE("Columns of few values give the same rounded products in two bits", "[kernels][plink]") {
  const Index n = GENERATE(203, 208);
  const Index p = 40'001;
  // A design this narrow is never coded, and the wide one repeats it.
  const Index narrow = 5 * RoundedColumns::kTileWidth;
  Random random(Seed(1));
  RoundedColumns plain(n, narrow);
  RoundedColumns coded(n, p);
  std::vector<Vector> columns;
  for (Index j = 0; j < narrow; ++j) {
    const auto levels = static_cast<double>(j == 150 ? 5 : 1 + j % 4);
    Vector& column = columns.emplace_back(n);
    for (double& value : column) value = std::floor(levels * random.uniform());
    standardise(column);
    plain.set(j, column);
  }
  for (Index j = 0; j < p; ++j) coded.set(j, columns[j % narrow]);
  RoundedColumns::Entries vector = plain.zeros();
  RoundedColumns::Entries marks = plain.zeros();
  for (Index i = 0; i < n; ++i) {
    vector[i] = rounded_entry(2000 * (2 * random.uniform() - 1));
    marks[i] = random.uniform() < 0.5 ? 1 : 0;
  }
  const auto products = [&](const RoundedColumns& rounded) {
    MatrixOf<float> out(rounded.padded_columns(), 3);
    rounded.multiply(vector, &out(0, 0));
    rounded.sum(marks, &out(0, 1), &out(0, 2));
    return out;
  };
  const MatrixOf<float> expected = products(plain);
  CHECK(expected.norm() > 0);
  CHECK(products(coded).topRows(p) == expected.replicate(p / narrow + 1, 1).topRows(p));
}

TEST_CASE("Smoothing in blocks of columns gives the answers of one block", "[splitting][plink]") {
  const Dataset data = reference_data(GENERATE(Family::gaussian, Family::binomial));
  SmoothingScheme scheme{.resamples = 140,
                         .drawn = data.rows() / 2,
                         .default_limit = [](Index) { return Index{4}; },
                         .variance = Variance::corrected,
                         .average = GENERATE(Average::mean, Average::median),
                         .jackknife_factor = 4,
                         .correction_factor = static_cast<double>(data.rows()),
                         .calibrated = GENERATE(false, true)};
  const Result whole = smooth(data, scheme, {}, {}, Seed(1));
  scheme.entries_of_block = 1;
  REQUIRE(column_blocks(first_indices(data.column_count()), data.rows(), 1).size() > 2);
  const Result parts = smooth(data, scheme, {}, {}, Seed(1));
  REQUIRE(parts.size() == whole.size());
  for (const auto& [field, values] : whole.fields()) {
    for (Index row = 0; row < whole.size(); ++row) {
      if (std::isnan(values[row])) {
        REQUIRE(std::isnan(parts.get(row, field)));
      } else {
        REQUIRE(parts.get(row, field) == Approx(values[row]).margin(1e-6));
      }
    }
  }
}

}  // namespace hdsim
