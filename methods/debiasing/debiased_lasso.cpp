#include <algorithm>
#include <optional>

#include "methods/core/rare_columns.h"
#include "methods/core/wald.h"
#include "methods/data/clusters.h"
#include "methods/data/partial_likelihood.h"
#include "methods/debiasing/corrections.h"
#include "methods/debiasing/jackknife.h"
#include "methods/debiasing/westfall_young.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/dispersion.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

/// Turns the directions of some estimates into columns whose cross products are their covariances.
class ErrorTerms {
 public:
  ErrorTerms(const Dataset& data, const InitialLasso& initial, const DebiasingOptions& options)
      : initial_(&initial),
        response_(data),
        robust_(options.robust || needs_robust_errors(data)),
        factor_(sandwich_factor(options, data.rows(), initial.tuned.fit)),
        residual_(initial.model.on_data_rows(initial.residual)) {
    const bool survival = response_.family().survival;
    if (needs_robust_errors(data) || (robust_ && survival)) clusters_.emplace(data);
    if (survival) likelihood_ = response_.partial_likelihood(initial.model.predictor);
  }

  [[nodiscard]] bool robust() const { return robust_; }

  [[nodiscard]] Matrix of(const Matrix& directions) const {
    if (!robust_ || initial_->sigma == 0) return initial_->sigma * directions;
    Matrix terms(directions.rows(), directions.cols());
    for (Index k = 0; k < directions.cols(); ++k) {
      terms.col(k) = influences(directions.col(k));
      if (!clusters_) terms.col(k).array() -= terms.col(k).mean();
    }
    return factor_ * (clusters_ ? cluster_terms(*clusters_, terms) : terms);
  }

 private:
  [[nodiscard]] Vector influences(const Vector& direction) const {
    const WorkingModel& model = initial_->model;
    if (!likelihood_) return model.on_data_rows(direction).cwiseProduct(residual_);
    return likelihood_->row_scores(model.unweighted(direction).data());
  }

  const InitialLasso* initial_;
  Response response_;
  bool robust_;
  double factor_;
  Vector residual_;
  std::optional<Units> clusters_;
  std::optional<PartialLikelihood> likelihood_;
};

// A Cox model's degrees of freedom are its events, which a lasso can use up, so its factor is
// capped.
double df_factor(const Dataset& data, const SparseFit& lasso) {
  const auto size = static_cast<double>(lasso.columns.size());
  const auto n = static_cast<double>(data.rows());
  if (data.family != Family::cox) return n / (n - size);
  const double events = data.events.sum();
  return events / std::max(events - size, events / 2);
}

}  // namespace

Result debiased_lasso(const Dataset& data, const DebiasingOptions& options, Seed seed) {
  validate(data, kWeightsAndClusters);
  require_enough_clusters(data, options.inference);
  require(
      !needs_robust_errors(data) || options.inference.adjustment != Adjustment::westfall_young,
      "the adjustment westfall-young assumes independent rows of equal variance, so it does not "
      "take clusters or sampling weights");
  WaldTable table(data, options.inference);
  const InitialLasso initial(data, options.lambda, seed);
  const Indices singles = table.single_columns();
  Indices nodes = singles;
  for (const Indices& set : table.joint_columns()) nodes = joined(nodes, set);
  Corrections corrections(data, initial, nodes, options, seed);
  const double factor = options.df_adjusted ? df_factor(data, initial.tuned.fit) : 1;
  corrections.directions *= factor;
  const ErrorTerms errors(data, initial, options);
  const bool by_jackknife = needs_robust_errors(data) && keeps_first_lasso(data) && !options.robust;
  const Matrix jackknife =
      by_jackknife ? debiased_jackknife(data, initial, nodes, corrections.directions) : Matrix();
  const auto errors_of = [&](const Indices& places) -> Matrix {
    if (by_jackknife) return factor * jackknife(Eigen::indexing::all, places);
    return errors.of(corrections.directions(Eigen::indexing::all, places));
  };
  const double df = cluster_df(data);

  Vector estimates(std::ssize(nodes));
  for (Index k = 0; k < std::ssize(nodes); ++k) {
    estimates[k] = corrections.lasso[k] + corrections.directions.col(k).dot(initial.residual);
    if (k < std::ssize(singles))
      table.add(column_term(data, nodes[k]), estimates[k], errors_of({k}).norm(),
                corrections.flags[k], df);
  }
  std::vector<JointEstimate> joint;
  for (const Indices& set : table.joint_columns()) {
    Indices places;
    for (const Index j : set) places.push_back(position_of(nodes, j));
    const Matrix own = errors_of(places);
    joint.push_back({.columns = set,
                     .estimate = estimates(places),
                     .covariance = cross_product(own, own),
                     .df = df});
    for (const Index place : places) joint.back().flags.add(corrections.flags[place]);
  }
  table.add_joint(joint);
  Result result = table.finish_unadjusted();
  if (errors.robust())
    withhold_rare_tests(data, options.inference.hypotheses, ErrorSource::own_rows, result);
  adjust_linear_estimates(result, options.inference.adjustment, nodes, corrections.directions,
                          seed);
  // The sandwich does not take a count's variance to be its mean.
  if (!options.robust)
    flag_overdispersion(data, initial.original, initial.expansion.fit.columns, result);
  initial.tuned.tell(result);
  result.note(corrections.note);
  tell_of_clusters(data, result);
  return result;
}

}  // namespace hdsim
