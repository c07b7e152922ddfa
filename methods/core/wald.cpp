#include "methods/core/wald.h"

#include <cmath>

#include "methods/core/distributions.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/kernels/kernels.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

bool covers(const Indices& set, const Indices& members) {
  return std::all_of(members.begin(), members.end(), [&](Index j) { return contains(set, j); });
}

}  // namespace

Term column_term(const Dataset& data, Index column) {
  return {.name = data.names[column], .first = column};
}

Term pair_term(const std::vector<std::string>& names, Index a, Index b) {
  return {.name = names[a] + ":" + names[b],
          .kind = a == b ? TermKind::diagonal : TermKind::edge,
          .first = a,
          .second = b};
}

Term intercept_term() { return {.name = "intercept", .kind = TermKind::intercept}; }

Term hypothesis_term(const Hypothesis& hypothesis, Index position) {
  return {.name = hypothesis.label, .kind = TermKind::hypothesis, .first = position};
}

void validate_columns(const Dataset& data, const Indices& columns, std::string_view option) {
  for (const Index column : columns) {
    require(column >= 0 && column < data.column_count(),
            "{} holds the index {}, but there are {} columns", option, column, data.column_count());
  }
}

WaldTable::WaldTable(const Dataset& data, const InferenceOptions& options)
    : data_(&data), options_(&options) {
  require(options.confidence > 0 && options.confidence < 1,
          "confidence is {}; it must lie between 0 and 1", options.confidence);
  validate_columns(data, options.terms, "terms");
  validate_columns(data, options.subvector, "subvector");
  for (const Hypothesis& hypothesis : options.hypotheses)
    validate_columns(data, hypothesis.columns, "a hypothesis");
  for (const Field field : {Field::estimate, Field::se, Field::lower, Field::upper, Field::p_value})
    result_.declare(field);
}

Indices WaldTable::single_columns() const {
  if (!options_->subvector.empty()) return {};
  return options_->terms.empty() ? first_indices(data_->column_count()) : options_->terms;
}

std::vector<Indices> WaldTable::joint_columns() const {
  std::vector<Indices> sets;
  if (!options_->subvector.empty()) sets.push_back(options_->subvector);
  for (const Hypothesis& hypothesis : options_->hypotheses) {
    if (!covers(options_->subvector, hypothesis.columns)) sets.push_back(hypothesis.columns);
  }
  return sets;
}

Index WaldTable::add(Term term, double estimate, double se, Flags flags, double df) {
  const Index row = result_.add(std::move(term));
  result_.flag(row, flags);
  result_.set(row, Field::estimate, estimate);
  if (se == 0) result_.flag(row, Flag::zero_variance);
  // With no other cause, a standard error is missing because no degrees of freedom are left.
  if (std::isnan(se) && std::isfinite(estimate) && !flags.any())
    result_.flag(row, Flag::zero_variance);
  if (!(se > 0) || !std::isfinite(estimate)) return row;
  if (df != critical_df_) {
    critical_df_ = df;
    critical_value_ = upper_quantile((1 - options_->confidence) / 2, df);
  }
  result_.set(row, Field::se, se);
  result_.set(row, Field::lower, estimate - critical_value_ * se);
  result_.set(row, Field::upper, estimate + critical_value_ * se);
  result_.set(row, Field::p_value, two_sided_p_value(estimate / se, df));
  return row;
}

void WaldTable::add_joint(const std::vector<JointEstimate>& estimates) {
  std::size_t next = 0;
  if (!options_->subvector.empty()) add_subvector(estimates[next++]);
  for (Index position = 0; position < std::ssize(options_->hypotheses); ++position) {
    const bool inside = covers(options_->subvector, options_->hypotheses[position].columns);
    add_test(position, estimates[inside ? 0 : next++]);
  }
}

void WaldTable::add_subvector(const JointEstimate& joint) {
  const Index size = std::ssize(joint.columns);
  for (Index a = 0; a < size; ++a) {
    add(column_term(*data_, joint.columns[a]), joint.estimate[a], std::sqrt(joint.covariance(a, a)),
        joint.flags, joint.df);
  }
  for (Index a = 0; a < size; ++a) {
    for (Index b = a; b < size; ++b) {
      const Index first = joint.columns[a];
      const Index second = joint.columns[b];
      const Index row = result_.add({.name = data_->names[first] + ":" + data_->names[second],
                                     .kind = TermKind::pair,
                                     .first = first,
                                     .second = second,
                                     .flags = joint.flags});
      result_.set(row, Field::covariance, joint.covariance(a, b));
    }
  }
}

void WaldTable::add_test(Index position, const JointEstimate& joint) {
  const Hypothesis& hypothesis = options_->hypotheses[position];
  const Index count = hypothesis.contrasts.rows();
  Matrix weights = Matrix::Zero(std::ssize(joint.columns), count);
  for (Index k = 0; k < std::ssize(hypothesis.columns); ++k) {
    weights.row(position_of(joint.columns, hypothesis.columns[k])) =
        hypothesis.contrasts.col(k).transpose();
  }
  const Vector estimate = cross_product(weights, joint.estimate);
  const Matrix covariance = cross_product(weights, cross_product(joint.covariance, weights));
  const bool single = count == 1;
  const Index row = add(hypothesis_term(hypothesis, position), single ? estimate[0] : kMissing,
                        single ? std::sqrt(covariance(0, 0)) : kMissing, joint.flags, joint.df);
  double statistic = kMissing;
  InverseFactor factor = InverseFactor::of(covariance);
  if (factor.size() == count) {
    const Vector departure = estimate - hypothesis.values;
    Vector solved(count);
    factor.solve(departure.data(), solved.data());
    statistic = departure.dot(solved);
  } else if (covariance.allFinite()) {
    result_.flag(row, covariance.diagonal().minCoeff() > 0 ? Flag::collinear : Flag::zero_variance);
  }
  result_.set(row, Field::statistic, statistic);
  result_.set(row, Field::df, static_cast<double>(count));
  result_.set(row, Field::p_value, wald_p_value(statistic, static_cast<double>(count), joint.df));
}

Result WaldTable::finish() {
  adjust_columns(result_, options_->adjustment);
  return std::move(result_);
}

void adjust_columns(Result& result, Adjustment adjustment) {
  std::vector<double> p_values(result.size(), kMissing);
  for (Index row = 0; row < result.size(); ++row) {
    if (result.terms()[row].kind == TermKind::column)
      p_values[row] = result.get(row, Field::p_value);
  }
  const std::vector<double> adjusted = adjust_p_values(p_values, adjustment);
  for (Index row = 0; row < result.size(); ++row) result.set(row, Field::p_adjusted, adjusted[row]);
}

}  // namespace hdsim
