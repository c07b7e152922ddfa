#include "scenarios/generators/graph_model.h"

#include <cmath>

#include <Eigen/Eigenvalues>
#include <fmt/format.h>

#include "methods/core/dense_algebra.h"

namespace hdsim {
namespace {

Matrix inverse_with_zeros(const Matrix& matrix) {
  const Matrix inverse = definite_inverse(matrix);
  const Vector roots = inverse.diagonal().cwiseSqrt();
  return (inverse.array().abs() > 1e-10 * (roots * roots.transpose()).array()).select(inverse, 0);
}

Matrix read_single_band(Options& table, Index p) {
  const Index lag = table.integer("lag", 1, p - 1).value_or(1);
  Matrix matrix = Matrix::Identity(p, p);
  matrix.diagonal(lag).setConstant(table.number("value", Range::open(-1, 1)).value_or(0.4));
  matrix.diagonal(-lag) = matrix.diagonal(lag);
  if (definite_size(matrix) < p)
    table.fail("value", "the matrix is not positive definite; any value from -0.5 to 0.5 is");
  return matrix;
}

}  // namespace

GraphModel::GraphModel(Options& data, Index p, FileCache& files) : p_(p) {
  data.required("graph");
  Options table = *data.table("graph");
  table.required("kind");
  kind_ = *table.choice<Kind>("kind", {{"random", Kind::random},
                                       {"banded", Kind::banded},
                                       {"single-band", Kind::single_band},
                                       {"file", Kind::file}});
  if (kind_ == Kind::random || kind_ == Kind::banded) {
    if (kind_ == Kind::random)
      probability_ = table.number("probability", Range::closed(0, 1)).value_or(0.01);
    if (kind_ == Kind::banded) width_ = table.integer("width", 1, p).value_or(2);
    redraw_ = table.boolean("redraw").value_or(true);
    key_ = fmt::format("drawn {} {} {} {}", p, probability_, width_, redraw_);
  } else {
    const Matrix matrix = kind_ == Kind::file ? files.matrix(table) : read_single_band(table, p);
    if (matrix.cols() != p)
      table.fail("path", fmt::format("the matrix has {} columns, but p = {}", matrix.cols(), p));
    const bool is_precision = table.word("matrix", {"precision", "covariance"}).value_or(0) == 0;
    given_ = {.precision = matrix, .covariance = inverse_with_zeros(matrix)};
    if (!is_precision) given_.precision.swap(given_.covariance);
    key_ = fmt::format("{} {}", is_precision ? "precision" : "covariance", content_key(matrix));
  }
  table.finish();
}

// Luo, Song and Witten (2014), scaled to a unit diagonal.
Matrix GraphModel::draw_precision(Seed seed) const {
  Random random(seed.with("graph"));
  Matrix precision = Matrix::Identity(p_, p_);
  for (Index b = 0; b < p_; ++b) {
    for (Index a = 0; a < b; ++a) {
      const bool linked = kind_ == Kind::random ? random.uniform() < probability_ : b - a <= width_;
      if (linked) precision(a, b) = precision(b, a) = random.uniform() - 0.3;
    }
  }
  precision.diagonal().array() +=
      0.1 -
      Eigen::SelfAdjointEigenSolver<Matrix>(precision, Eigen::EigenvaluesOnly).eigenvalues()[0];
  return precision / precision(0, 0);
}

GraphTruth GraphModel::draw(Seed truth, Seed replicate) const {
  if (given_.precision.size() > 0) return given_;
  const Matrix precision = draw_precision(redraw_ ? replicate : truth.with(key_));
  return {.precision = precision, .covariance = inverse_with_zeros(precision)};
}

}  // namespace hdsim
