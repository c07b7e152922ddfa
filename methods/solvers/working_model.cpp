#include "methods/solvers/working_model.h"

#include <cmath>

#include "methods/data/curvature.h"
#include "methods/families/family.h"
#include "methods/kernels/kernels.h"

namespace hdsim {

WorkingModel::WorkingModel(Subdesign& subdesign, const Response& response, const SparseFit& fit)
    : x(subdesign.rows(), subdesign.columns()),
      predictor(predict(fit, subdesign, subdesign.row_numbers())) {
  const Index n = subdesign.rows();
  const Vector fitted = predictor;
  predictor = response.with_offset(fitted);
  if (response.family().survival) {
    take_root(subdesign, response, fitted);
    return;
  }
  Vector residual(subdesign.length());
  Vector variance(subdesign.length());
  response.evaluate(pad(predictor), residual, variance);
  root_weights_ = variance.head(n).cwiseMax(1e-12).cwiseSqrt();
  mean_weight = root_weights_.squaredNorm() / static_cast<double>(n);
  mirror_ = (root_weights_.normalized().array() + 1 / std::sqrt(static_cast<double>(n)))
                .matrix()
                .normalized();
  for (Index j = 0; j < x.cols(); ++j) {
    x.col(j) = root_weights_.cwiseProduct(Eigen::Map<const Vector>(subdesign.column(j), n));
    reflect_and_centre(x.col(j));
  }
  y = root_weights_.cwiseProduct(fitted) + residual.head(n).cwiseQuotient(root_weights_);
  reflect_and_centre(y);
}

void WorkingModel::take_root(Subdesign& subdesign, const Response& response, const Vector& fitted) {
  const Index n = subdesign.rows();
  Vector gradient = Vector::Zero(subdesign.length());
  Curvature curvature;
  response.evaluate(predictor, gradient, curvature);
  const InformationRoot& root = root_.emplace(*curvature.partial, gradient);
  mirror_ = Vector::Constant(n, 1 / std::sqrt(static_cast<double>(n)));
  mirror_[root.empty_row()] += 1;
  mirror_.normalize();
  for (Index j = 0; j < x.cols(); ++j) {
    x.col(j) = root.apply(subdesign.column(j));
    reflect_and_centre(x.col(j));
  }
  y = root.apply(fitted.data()) + root.residual();
  reflect_and_centre(y);
}

void WorkingModel::reflect_and_centre(Eigen::Ref<Vector> values) const {
  values -= 2 * mirror_.dot(values) * mirror_;
  values.array() -= values.mean();
}

Vector WorkingModel::unweighted(const Vector& column) const {
  if (root_) return root_->undo(on_data_rows(column));
  return on_data_rows(column).cwiseQuotient(root_weights_);
}

Vector WorkingModel::on_data_rows(const Vector& column) const {
  return column - 2 * mirror_.dot(column) * mirror_;
}

}  // namespace hdsim
