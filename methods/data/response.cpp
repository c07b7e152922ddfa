#include "methods/data/response.h"

#include <memory>

#include "support/base/require.h"

namespace hdsim {

Response::Response(const Vector& y, Family kind, const Vector& offset, const Vector& weights)
    : kind_(kind),
      family_(&family_of(kind)),
      rows_(y.size()),
      count_(static_cast<double>(rows_)),
      y_(pad(y)),
      weights_(pad(weights.size() == 0 ? Vector::Ones(rows_) : weights)) {
  add_offset(offset);
}

Response::Response(const Dataset& data)
    : Response(data.family == Family::cox ? data.events : data.y, data.family, data.offset,
               data.weights) {
  clusters_ = data.clusters;
  has_own_weights_ = data.weights.size() > 0;
  rescale_weights();
  if (!family_->survival) return;
  has_intercept_ = false;
  risk_sets_ = std::make_shared<RiskSets>(data.y, data.events, data.strata, data.ties);
}

Response Response::on(const Indices& rows, const Vector& counts) const {
  Vector weights = weights_(rows);
  if (counts.size() > 0) weights.array() *= counts.array();
  Response part(y_(rows), kind_, has_offset() ? Vector(offset_(rows)) : Vector(), weights);
  if (counts.size() > 0) part.count_ = counts.sum();
  part.has_intercept_ = has_intercept_;
  part.has_own_weights_ = has_own_weights_;
  if (risk_sets_) part.risk_sets_ = std::make_shared<RiskSets>(risk_sets_->on(rows));
  if (!clusters_.empty()) {
    for (const Index row : rows) part.clusters_.push_back(clusters_[row]);
  }
  return part;
}

Response Response::without_intercept() const {
  Response centred = *this;
  centred.set_y(y().array() - y().mean());
  centred.has_intercept_ = false;
  return centred;
}

void Response::set_y(const Vector& y) { y_.head(rows_) = y; }

void Response::add_offset(const Vector& offset) {
  if (offset.size() == 0) return;
  if (family_->linear) {
    y_.head(rows_) -= offset;
  } else {
    offset_ = with_offset(offset);
  }
}

void Response::set_pseudo_observations(const Vector& observed, const Eigen::ArrayXd& amounts) {
  weights_.head(rows_) = 1 + amounts;
  y_.head(rows_) = (observed.array() + amounts / 2) / (1 + amounts);
  has_pseudo_observations_ = true;
}

void Response::rescale_weights() {
  if (!has_own_weights_) return;
  // Their sum could overflow as they are.
  weights_ /= weights_.maxCoeff();
  weights_ *= static_cast<double>(rows_) / weights_.sum();
}

void Response::prepare_single_precision() {
  single_y_ = pad<float>(y());
  single_weights_ = pad<float>(weights_.head(rows_));
}

double Response::total_squares() const {
  const double mean = weights_.dot(y_) / weights_.sum();
  return weights_.dot((y_.array() - mean).square().matrix());
}

Vector Response::with_offset(Vector predictor) const {
  if (has_offset()) predictor.head(rows_) += offset_;
  return predictor;
}

double Response::first_intercept(const Vector& weights) const {
  const double total = weights.sum();
  return family_->link(weights.dot(y_) / total) -
         (has_offset() ? weights.head(rows_).dot(offset_) / total : 0);
}

void Response::evaluate(const Vector& predictor, Vector& residual, Curvature& curvature) const {
  if (risk_sets_) {
    if (!curvature.partial) curvature.partial.emplace();
    return curvature.partial->evaluate(*risk_sets_, predictor, weights_, residual);
  }
  curvature.variance.resize(residual.size());
  evaluate(predictor, residual, curvature.variance);
}

PartialLikelihood Response::partial_likelihood(const Vector& predictor) const {
  require(risk_sets_ != nullptr, "only survival times have a partial likelihood");
  PartialLikelihood likelihood;
  Vector gradient(rows_);
  likelihood.evaluate(*risk_sets_, predictor, weights_, gradient);
  return likelihood;
}

double Response::deviance(const Vector& predictor, const Vector& weights) const {
  if (risk_sets_) return partial_likelihood(predictor).deviance();
  return family_->deviance(y(), predictor.head(rows_), weights);
}

bool Response::information(ColumnList columns, const Vector& variance,
                           InverseFactor& factor) const {
  Vector weighted(y_.size());
  Vector cross(std::ssize(columns));
  factor.clear();
  for (std::size_t k = 0; k < columns.size(); ++k) {
    if (!append_weighted(factor, columns.first(k), columns[k], variance, 1e-13, weighted, cross))
      return false;
  }
  return true;
}

double Response::held_out_loss(Vector predictor, const Indices& rows) const {
  if (has_offset()) predictor += offset_(rows);
  predictor = predictor.cwiseMax(family_->least_held_out).cwiseMin(family_->most_held_out);
  const Vector weights = weights_(rows);
  return family_->deviance(y_(rows), predictor, weights) / weights.sum();
}

double Response::added_loss(const Vector& predictor, const Indices& training,
                            const Indices& held_out) const {
  const Vector whole = with_offset(predictor);
  const double added = partial_likelihood(whole).logarithm() -
                       on(training).partial_likelihood(whole(training)).logarithm();
  return -2 * added / loss_weight(held_out);
}

double Response::loss_weight(const Indices& rows) const {
  double sum = 0;
  for (const Index row : rows) sum += weights_[row] * (family_->survival ? y_[row] : 1);
  return sum;
}

Vector Response::draw(const Vector& predictor, Random& random) const {
  Vector y = predictor.head(rows_);
  for (double& value : y) value = family_->draw(value, random);
  return y;
}

}  // namespace hdsim
