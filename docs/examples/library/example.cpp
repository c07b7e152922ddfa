#include <iostream>

#include <methods/core/errors.h>
#include <methods/splitting/spares.h>

int main() try {
  hdsim::Dataset data{.x = hdsim::Matrix::Random(100, 200), .names = hdsim::default_names(200)};
  data.y = 2 * data.x.col(6) + 0.1 * hdsim::Vector::Random(100);

  const hdsim::Result result = hdsim::spares(data, {.resamples = 1000}, hdsim::Seed(1));
  const hdsim::Index row = result.row_of("x7");
  std::cout.precision(2);
  std::cout << "x7: " << std::fixed << result.get(row, hdsim::Field::estimate) << " +- "
            << result.get(row, hdsim::Field::se) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
