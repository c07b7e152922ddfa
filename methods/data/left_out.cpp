#include "methods/data/left_out.h"

#include <cmath>
#include <utility>

#include "methods/kernels/kernels.h"
#include "methods/kernels/simd.h"
#include "support/base/execution.h"

namespace hdsim {

Units jackknife_groups(const Units& clusters) {
  // This many give a standard error to within 5%.
  constexpr Index kMostGroups = 200;
  Indices group_of;
  for (Index i = 0; i < std::ssize(clusters.rows()); ++i)
    group_of.push_back(clusters.unit_at(i) % kMostGroups);
  return {clusters.rows(), std::move(group_of)};
}

LeftOut::LeftOut(const Response& response, const Vector& predictor, const Units& groups,
                 Index group)
    : all_rows_(static_cast<double>(response.rows())),
      gradient_(Vector::Zero(padded(response.rows()))) {
  check_cancelled();
  for (Index i = 0; i < response.rows(); ++i) {
    if (groups.unit_at(i) != group) rows_.push_back(i);
  }
  response_ = response.on(rows_);
  Vector own = Vector::Zero(padded(response_.rows()));
  response_.evaluate(pad(predictor(rows_)), own, curvature_);
  for (Index k = 0; k < response_.rows(); ++k) gradient_[rows_[k]] = own[k];
}

Vector LeftOut::weigh(const double* column) const {
  Vector kept = Vector::Zero(padded(response_.rows()));
  Vector weighted = kept;
  for (Index k = 0; k < response_.rows(); ++k) kept[k] = column[rows_[k]];
  curvature_.weigh(kept.data(), weighted);
  Vector all = Vector::Zero(gradient_.size());
  for (Index k = 0; k < response_.rows(); ++k) all[rows_[k]] = weighted[k];
  return all;
}

Matrix LeftOut::information(const Matrix& columns) const {
  Matrix weighted(columns.rows(), columns.cols());
  for (Index k = 0; k < columns.cols(); ++k) weighted.col(k) = weigh(columns.col(k).data());
  return cross_product(columns, weighted);
}

Matrix jackknife_deviations(Matrix estimates) {
  const auto count = static_cast<double>(estimates.rows());
  for (Index k = 0; k < estimates.cols(); ++k) estimates.col(k).array() -= estimates.col(k).mean();
  return std::sqrt((count - 1) / count) * estimates;
}

}  // namespace hdsim
