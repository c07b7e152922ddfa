#include "methods/debiasing/debiasing.h"

#include <cmath>

#include <fmt/format.h>

#include "methods/debiasing/approximate_inverse.h"
#include "methods/debiasing/nodewise.h"
#include "methods/families/family.h"
#include "methods/solvers/cross_validation.h"
#include "support/base/ordering.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"
#include "tests/support/plain.h"

namespace hdsim {

TEST_CASE("The de-biased lasso matches hdi, as a mean over three draws of the folds",
          "[debiasing][reference]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial);
  const Dataset data = reference_data(family);
  std::vector<Result> draws;
  for (const std::uint64_t seed : {1U, 2U, 3U})
    draws.push_back(debiased_lasso(data, {}, Seed(seed)));
  std::vector<double> gaps;
  std::vector<double> se_gaps;
  for (const CsvRow& row :
       reference_rows(fmt::format("debiased-lasso-{}.csv", family_name(family)))) {
    const auto mean = [&](Field field) {
      double sum = 0;
      for (const Result& draw : draws) sum += value_of(draw, row.at("term"), field);
      return sum / 3;
    };
    gaps.push_back(std::abs(mean(Field::estimate) - number(row, "estimate")) / number(row, "se"));
    se_gaps.push_back(std::abs(mean(Field::se) / number(row, "se") - 1));
  }
  CHECK(quantile(gaps, 0.5) < (family == Family::gaussian ? 0.25 : 0.5));
  CHECK(quantile(se_gaps, 0.5) < (family == Family::gaussian ? 0.15 : 0.25));
}

TEST_CASE("The de-biased lasso and the score test equal their formulas at given penalties",
          "[debiasing]") {
  const Dataset data = simulated(Family::gaussian, 40, 60);
  const Result debiased =
      fit_method(data, "debiased-lasso", "lambda = 0.2\nnodewise_lambda = 0.25");
  const Result score =
      fit_method(data, "decorrelated-score", "lambda = 0.2\nnodewise_lambda = 0.25");
  const Matrix z = plain_standardised(data.x);
  const Vector beta = plain_lasso(z, data.y, 0.2);
  const Vector residual = data.y.array() - data.y.mean() - plain_product(z, beta).array();
  const double sigma =
      residual.norm() / std::sqrt(static_cast<double>(39 - (beta.array() != 0).count()));
  for (const Index j : {0, 1, 59}) {
    Matrix others = z;
    others.col(j).setZero();
    const Vector node = z.col(j) - plain_product(others, plain_lasso(others, z.col(j), 0.25));
    const double scale = data.x.col(j).dot(z.col(j)) / 40;
    CHECK(debiased.get(j, Field::estimate) ==
          near((beta[j] + node.dot(residual) / node.dot(z.col(j))) / scale, 1e-6));
    CHECK(debiased.get(j, Field::se) ==
          near(sigma * node.norm() / node.dot(z.col(j)) / scale, 1e-6));
    CHECK(score.get(j, Field::statistic) ==
          near(node.dot(residual + beta[j] * z.col(j)) / sigma / std::sqrt(node.dot(z.col(j))),
               1e-5));
  }
}

TEST_CASE("The nodewise penalty minimises the pooled error over the whole grid", "[debiasing]") {
  // With independent columns the least error comes early, and the search stops soon after it.
  const Matrix z = plain_standardised(GENERATE(simulated(Family::gaussian, 30, 34, 1).x,
                                               simulated(Family::gaussian, 30, 34, 2).x,
                                               simulated("n = 30\np = 34").x));
  const Design design(z);
  Matrix correlation = plain_product(z.transpose(), z) / 30;
  correlation.diagonal().setZero();
  const std::vector<double> grid = lambda_grid(correlation.cwiseAbs().maxCoeff(), 0.01);
  Vector errors = Vector::Zero(100);
  for (const Fold& fold : make_folds(Units(first_indices(30)), {}, 5, Seed().with("nodewise"))) {
    Subdesign training(design, fold.training);
    for (Index j = 0; j < 34; ++j) {
      PenalisedProblem problem{Response(z.col(j)(fold.training))};
      problem.set_factor({j}, kInfinity, 34);
      const auto solver = make_path_solver(training, problem);
      for (Index g = 0; g < 100; ++g) {
        solver->solve(grid[g]);
        errors[g] += (z.col(j)(fold.held_out) - predict(solver->fit(), training, fold.held_out))
                         .squaredNorm();
      }
    }
  }
  Index best = 0;
  errors.minCoeff(&best);
  CHECK(tune_nodewise(design, first_indices(34), 5, Seed()) == Approx(grid[best]));
}

TEST_CASE("With n far above p the baselines agree with maximum likelihood", "[debiasing]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson);
  // A large intercept shows whether the working model has removed it.
  const Dataset data = simulated(fmt::format(
      "family = '{}'\nn = 3000\np = 5\nintercept = 2\ncoefficients = {{ x1 = 0.9, x3 = -0.7 }}",
      family_name(family)));
  const Result classical = fit_method(data, "classical", "hypothesis = 'x2=x4'");
  const Result debiased =
      fit_method(data, "debiased-lasso", "nodewise_lambda = 0\nhypothesis = 'x2=x4'");
  const Result score = fit_method(data, "decorrelated-score", "nodewise_lambda = 0");
  for (const char* term : {"x1", "x2", "x3", "x2=x4"}) {
    const double se = value_of(classical, term, Field::se);
    CHECK(value_of(debiased, term, Field::estimate) ==
          near(value_of(classical, term, Field::estimate), 0.1 * se));
    CHECK(value_of(debiased, term, Field::se) == Approx(se).epsilon(0.05));
  }
  CHECK(value_of(score, "x2", Field::p_value) ==
        near(value_of(classical, "x2", Field::p_value), 0.03));
  if (family != Family::gaussian) return;
  const Result sslasso = fit_method(data, "sslasso");
  for (const Field field : {Field::estimate, Field::se})
    CHECK(value_of(sslasso, "x1", field) == Approx(value_of(classical, "x1", field)));
}

TEST_CASE("A row of the approximate inverse meets its constraint, and an unbounded one is refused",
          "[debiasing]") {
  const Matrix z = plain_standardised(simulated(Family::gaussian, 40, 80).x);
  const Matrix correlation = plain_product(z.transpose(), z) / 40;
  const Vector row = inverse_row_at(correlation, 3, 0.3, 1 << 14, 1e-10).value_or(Vector::Zero(80));
  const Vector gradient = plain_product(correlation, row) - Vector::Unit(80, 3);
  for (Index j = 0; j < 80; ++j)
    CHECK((row[j] == 0 ? std::abs(gradient[j]) - 0.3
                       : std::abs(gradient[j] + std::copysign(0.3, row[j]))) < 1e-8);
  CHECK_FALSE(inverse_row_at(correlation, 3, 0.01).has_value());
}

TEST_CASE("sslasso finds the noise level, and widens its intervals but not its p-values",
          "[debiasing]") {
  const Dataset data =
      simulated("n = 150\np = 200\nnoise_sd = 2\ncoefficients = { at = [1, 2, 3, 4], values = 3 }");
  const Result result = fit_method(data, "sslasso");
  Vector z(196);
  for (Index j = 4; j < 200; ++j)
    z[j - 4] = result.get(j, Field::estimate) / result.get(j, Field::se);
  CHECK(z.squaredNorm() / 196 == near(1, 0.15));
  CHECK(result.get(0, Field::estimate) == near(3, 3 * result.get(0, Field::se)));
  CHECK(result.get(0, Field::upper) >
        result.get(0, Field::estimate) + 2 * result.get(0, Field::se));
  CHECK(result.get(4, Field::p_value) == Approx(std::erfc(std::abs(z[0]) / std::sqrt(2.0))));
}

TEST_CASE("A separating column is flagged, and a strong one's score statistic stays possible",
          "[debiasing][hard]") {
  Dataset data = simulated(Family::binomial, 100, 5);
  data.y = (data.x.col(0).array() > 0).cast<double>();
  const Result result = fit_method(data, GENERATE("debiased-lasso", "decorrelated-score"));
  CHECK(flags_of(result, "x1").has(Flag::separation));
  CHECK(std::isnan(value_of(result, "x1", Field::p_value)));
  // With one column the statistic is about a correlation times sqrt(n), which is 10.
  const Dataset alone = dataset_of(
      data.x.col(0), (data.x.col(0).array() + 0.2 * data.x.col(4).array() > 0).cast<double>(),
      Family::binomial);
  CHECK(value_of(fit_method(alone, "decorrelated-score"), "x1", Field::statistic) == near(8, 2));
}

TEST_CASE("A duplicate column leaves sslasso's noise estimate alone", "[debiasing][hard]") {
  const Dataset clean = simulated(Family::gaussian, 30, 3);
  const Dataset data = dataset_of(clean.x(Eigen::indexing::all, Indices{0, 1, 2, 0}), clean.y);
  const std::string noise = fit_method(clean, "sslasso").notes().at(1);
  CHECK_THAT(noise, says("noise SD"));
  CHECK(fit_method(data, "sslasso").notes().at(1) == noise);
}

TEST_CASE("Constant columns do not count in sslasso's tuning", "[debiasing][hard]") {
  const Dataset clean = simulated(Family::gaussian, 40, GENERATE(10, 50));
  Dataset data = dataset_of(Matrix::Ones(40, 100), clean.y);
  data.x.leftCols(clean.x.cols()) = clean.x;
  CHECK(value_of(fit_method(data, "sslasso"), "x2", Field::upper) ==
        Approx(value_of(fit_method(clean, "sslasso"), "x2", Field::upper)));
}

TEST_CASE("A lasso that uses every degree of freedom is flagged", "[debiasing][hard]") {
  const Result result =
      fit_method(simulated(Family::gaussian, 20, 50),
                 GENERATE("debiased-lasso", "decorrelated-score"), "lambda = 1e-6");
  CHECK(flags_of(result, "x1").has(Flag::zero_variance));
  CHECK(std::isnan(value_of(result, "x1", Field::p_value)));
}

}  // namespace hdsim
