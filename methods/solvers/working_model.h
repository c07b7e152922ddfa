#pragma once

#include <optional>

#include "methods/data/information_root.h"
#include "methods/solvers/path_solver.h"

namespace hdsim {

/// The linear model that approximates a GLM at a fit: standardised columns and the working
/// response, each times the root of the variance. The intercept's column is then that root, not a
/// constant, so rows are reflected to make it one; centring then removes the intercept exactly.
///
/// For survival times the columns are the information's root instead. One of their rows is empty,
/// and reflecting that row onto the constant leaves every column centred.
struct WorkingModel {
  WorkingModel(Subdesign& subdesign, const Response& response, const SparseFit& fit);

  /// Takes a centred combination of the model's columns back to the data's rows and scale.
  [[nodiscard]] Vector unweighted(const Vector& column) const;

  /// The same, but still weighted. For survival times its rows are those of the root.
  [[nodiscard]] Vector on_data_rows(const Vector& column) const;

  Matrix x;          // Centred.
  Vector y;          // Centred.
  Vector predictor;  // With the response's offset.
  double mean_weight = 1;

 private:
  void reflect_and_centre(Eigen::Ref<Vector> values) const;
  void take_root(Subdesign& subdesign, const Response& response, const Vector& fitted);

  Vector root_weights_;
  Vector mirror_;
  std::optional<InformationRoot> root_;
};

}  // namespace hdsim
