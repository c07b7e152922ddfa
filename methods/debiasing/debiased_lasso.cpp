#include "methods/core/rare_columns.h"
#include "methods/core/wald.h"
#include "methods/debiasing/corrections.h"
#include "methods/debiasing/westfall_young.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/dispersion.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// Columns whose cross products are the covariances of the estimates.
Matrix error_terms(const InitialLasso& initial, const Matrix& directions,
                   const DebiasingOptions& options) {
  if (!options.robust || initial.sigma == 0) return initial.sigma * directions;
  const Vector residual = initial.model.on_data_rows(initial.residual);
  Matrix terms(directions.rows(), directions.cols());
  for (Index k = 0; k < directions.cols(); ++k) {
    terms.col(k) = initial.model.on_data_rows(directions.col(k)).cwiseProduct(residual);
    terms.col(k).array() -= terms.col(k).mean();
  }
  return sandwich_factor(options, directions.rows(), initial.tuned.fit) * terms;
}

}  // namespace

Result debiased_lasso(const Dataset& data, const DebiasingOptions& options, Seed seed) {
  validate(data);
  WaldTable table(data, options.inference);
  const InitialLasso initial(data, options.lambda, seed);
  const Indices singles = table.single_columns();
  Indices nodes = singles;
  for (const Indices& set : table.joint_columns()) nodes = joined(nodes, set);
  Corrections corrections(data, initial, nodes, options, seed);
  if (options.df_adjusted) {
    const auto n = static_cast<double>(data.rows());
    corrections.directions *= n / (n - static_cast<double>(initial.tuned.fit.columns.size()));
  }
  const auto errors_of = [&](const Indices& places) {
    return error_terms(initial, corrections.directions(Eigen::indexing::all, places), options);
  };
  Vector estimates(std::ssize(nodes));
  for (Index k = 0; k < std::ssize(nodes); ++k) {
    estimates[k] = corrections.lasso[k] + corrections.directions.col(k).dot(initial.residual);
    if (k < std::ssize(singles))
      table.add(column_term(data, nodes[k]), estimates[k], errors_of({k}).norm(),
                corrections.flags[k]);
  }
  std::vector<JointEstimate> joint;
  for (const Indices& set : table.joint_columns()) {
    Indices places;
    for (const Index j : set) places.push_back(position_of(nodes, j));
    const Matrix own = errors_of(places);
    joint.push_back(
        {.columns = set, .estimate = estimates(places), .covariance = cross_product(own, own)});
    for (const Index place : places) joint.back().flags.add(corrections.flags[place]);
  }
  table.add_joint(joint);
  Result result = table.finish_unadjusted();
  if (options.robust)
    withhold_rare_tests(data, options.inference.hypotheses, ErrorSource::own_rows, result);
  adjust_linear_estimates(result, options.inference.adjustment, nodes, corrections.directions,
                          seed);
  // The sandwich does not take a count's variance to be its mean.
  if (!options.robust)
    flag_overdispersion(data, initial.original, initial.expansion.fit.columns, result);
  initial.tuned.tell(result);
  result.note(corrections.note);
  return result;
}

}  // namespace hdsim
