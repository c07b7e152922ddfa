#include "methods/splitting/smoothed_estimates.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "support/base/ordering.h"

namespace hdsim {

SmoothedEstimates::SmoothedEstimates(const Design& design, const Response& response,
                                     const SmoothingScheme& scheme, const EstimateLayout& layout,
                                     const ResampleSums& sums, const Indices& reference, double df)
    : design_(&design),
      response_(&response),
      scheme_(&scheme),
      layout_(&layout),
      sums_(&sums),
      df_(scheme.calibrated ? static_cast<double>(design.rows()) : df) {
  if (!scheme.calibrated) return;
  std::vector<VarianceParts> parts;
  for (const Index j : reference) {
    const Index k = EstimateLayout::kFirstSingle + position_of(layout.singles, j);
    parts.push_back(variance_parts(k, summarise(k, 1).covariance));
  }
  // This is the ratio for least squares on a fixed set of columns.
  const double fitted = sums.selections.sum() / static_cast<double>(scheme.resamples) + 1;
  calibration_.emplace(parts, std::max(static_cast<double>(scheme.drawn) - fitted, 1.0) /
                                  std::max(static_cast<double>(design.rows()) - fitted, 1.0));
}

SmoothedEstimates SmoothedEstimates::for_block(const EstimateLayout& layout,
                                               const ResampleSums& sums) const {
  SmoothedEstimates other = *this;
  other.layout_ = &layout;
  other.sums_ = &sums;
  return other;
}

JointEstimate SmoothedEstimates::single(Index k) const {
  JointEstimate own = summarise(k, 1);
  if (calibration_) own.covariance = calibration_->covariance(variance_parts(k, own.covariance));
  return deflated(std::move(own));
}

std::vector<JointEstimate> SmoothedEstimates::joint_sets() const {
  std::vector<JointEstimate> joint;
  Index next = layout_->first_joint();
  for (const Indices& set : layout_->joint_sets) {
    JointEstimate& own = joint.emplace_back(summarise(next, std::ssize(set)));
    own.columns = set;
    if (calibration_) {
      VarianceParts parts = variance_parts(next, own.covariance);
      parts.model = sums_->model_covariances[joint.size()].mean();
      own.covariance = calibration_->covariance(parts);
    }
    own = deflated(std::move(own));
    next += std::ssize(set);
  }
  return joint;
}

JointEstimate SmoothedEstimates::deflated(JointEstimate joint) const {
  if (scheme_->excess_per_column == 0) return joint;
  const double divisor = 1 + scheme_->excess_per_column * sums_->selections.sum() /
                                 static_cast<double>(scheme_->resamples);
  joint.estimate /= divisor;
  joint.covariance /= divisor * divisor;
  return joint;
}

Matrix SmoothedEstimates::spread(Index first, Index size) const {
  if (size == 1) return Matrix::Constant(1, 1, sums_->influence.spread(first));
  Matrix centred(static_cast<Index>(sums_->influence.used(first)), size);
  for (Index k = 0; k < size; ++k) {
    centred.col(k) =
        Eigen::Map<const Vector>(sums_->values_of(first + k).data(), centred.rows()).array() -
        sums_->influence.mean(first + k);
  }
  return cross_product(centred, centred) / sums_->influence.used(first);
}

JointEstimate SmoothedEstimates::summarise(Index first, Index size) const {
  JointEstimate joint{.estimate = Vector::Constant(size, kMissing),
                      .covariance = Matrix::Constant(size, size, kMissing),
                      .flags = sums_->flags[first],
                      .df = df_};
  const double used = sums_->influence.used(first);
  const auto resamples = static_cast<double>(scheme_->resamples);
  if (used < resamples && used > 0) joint.flags.add(Flag::resamples_dropped);
  // The few resamples left would be a freak selection of them.
  if (used < std::max(2.0, resamples / 10)) return joint;
  Matrix covariances(sums_->influence.units(), size);
  for (Index k = 0; k < size; ++k) {
    joint.estimate[k] = scheme_->average == Average::mean
                            ? sums_->influence.mean(first + k)
                            : quantile(sums_->values_of(first + k), 0.5);
    covariances.col(k) = sums_->influence.covariances(first + k);
  }
  if (needs_certain_rows(first)) {
    joint.flags.add(Flag::few_rows);
    return joint;
  }
  joint.covariance = scheme_->jackknife_factor * cross_product(covariances, covariances);
  if (first < layout_->first_joint() && is_rounding_error(joint.covariance(0, 0), first)) {
    joint.covariance.setZero();
  } else if (scheme_->calibrated) {
    joint.covariance =
        at_least(joint.covariance - scheme_->correction_factor / used * spread(first, size),
                 joint.covariance / 10);
  } else if (scheme_->variance == Variance::corrected) {
    const Matrix correction = scheme_->correction_factor / used * spread(first, size);
    // What is removed is the mean of a sum of n squares. A remainder within two of that sum's
    // SDs may be chance cancellation, which would give an arbitrarily small p-value.
    const double margin = 2 * std::sqrt(2 / static_cast<double>(sums_->influence.units()));
    if (InverseFactor::of(joint.covariance - (1 + margin) * correction).size() == size) {
      joint.covariance -= correction;
    } else {
      joint.flags.add(Flag::negative_variance);
    }
  }
  return joint;
}

// Rows that are in nearly every usable resample barely vary in count, so the jackknife would miss
// their noise, which is then most of the variance. A count's own SD is about a half.
bool SmoothedEstimates::needs_certain_rows(Index k) const {
  return (k != EstimateLayout::kIntercept && 20 * sums_->constant_in[k] > scheme_->resamples) ||
         sums_->influence.largest_count_shift(k) > 0.25 + 2 / std::sqrt(sums_->influence.used(k));
}

// A noise-free response gives the same estimate in every resample.
bool SmoothedEstimates::is_rounding_error(double variance, Index k) const {
  const double scale =
      layout_->is_single(k)
          ? design_->scaling(layout_->singles[k - EstimateLayout::kFirstSingle]).scale
          : 1;
  return response_->family().linear &&
         std::sqrt(variance) * scale <
             1e-11 * (response_->y().maxCoeff() - response_->y().minCoeff());
}

// The jackknife variance is the true one plus a Monte Carlo part that falls as 1 / resamples.
void SmoothedEstimates::add_noise_shares(std::vector<double>& shares) const {
  for (Index k = EstimateLayout::kFirstSingle; k < layout_->size(); ++k) {
    const double share =
        scheme_->correction_factor * sums_->influence.spread(k) / sums_->influence.used(k) /
        (scheme_->jackknife_factor * sums_->influence.covariances(k).squaredNorm());
    if (std::isfinite(share)) shares.push_back(share);
  }
}

std::optional<Note> SmoothedEstimates::monte_carlo_note(const std::vector<double>& shares) const {
  constexpr double kSettledShare = 0.05;
  if (shares.empty()) return std::nullopt;
  const double share = std::min(quantile(shares, 0.5), 1.0);
  std::string note = fmt::format(
      "Monte Carlo noise is {:.0f}% of a typical term's jackknife variance", 100 * share);
  if (share <= kSettledShare) return Note::remark(note);
  note += scheme_->variance == Variance::corrected ? " before its correction" : "";
  // Near a share of 1 the true variance is not yet known, so neither is the count.
  const double known = std::min(share, 0.9);
  const double needed = static_cast<double>(scheme_->resamples) * known / (1 - known) *
                        (1 - kSettledShare) / kSettledShare;
  const double unit = std::pow(10, std::floor(std::log10(needed)) - 1);
  return Note{
      share > 0.75 ? Note::Kind::warning : Note::Kind::remark,
      fmt::format(
          "{}, so small p-values change with the seed; {} {:.0f} resamples would bring it to 5%",
          note, share > known ? "more than" : "about", std::ceil(needed / unit) * unit)};
}

VarianceParts SmoothedEstimates::variance_parts(Index first, Matrix jackknife) const {
  const Index size = jackknife.rows();
  VarianceParts parts{std::move(jackknife), Matrix::Constant(1, 1, kMissing), Vector(size)};
  if (layout_->is_single(first))
    parts.model(0, 0) = sums_->model_covariances[0].mean(first - EstimateLayout::kFirstSingle);
  const auto drawn = static_cast<double>(scheme_->drawn);
  for (Index k = 0; k < size; ++k)
    parts.spread[k] =
        sums_->influence.spread(first + k) * drawn / (static_cast<double>(design_->rows()) - drawn);
  return parts;
}

}  // namespace hdsim
