#include "methods/splitting/smoothing.h"

#include <cmath>

#include "methods/core/rare_columns.h"
#include "methods/families/family.h"
#include "methods/kernels/kernels.h"
#include "methods/selection/selector.h"
#include "methods/solvers/firth.h"
#include "methods/solvers/partial_regressions.h"
#include "methods/splitting/calibration.h"
#include "methods/splitting/influence.h"
#include "methods/splitting/split.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

constexpr Index kBlock = 128;
// Over a matrix larger than this, a group of resamples shares each pass.
constexpr Index kCachedEntries = 300'000;
constexpr Index kMostKeptEstimates = 500'000'000;

/// One resample's estimates are laid out as: the intercept, the single columns, each joint set.
class Smoother {
 public:
  Smoother(const Dataset& data, const SmoothingScheme& scheme, const SelectorOptions& options,
           const InferenceOptions& inference, Seed seed)
      : data_(&data),
        scheme_(&scheme),
        inference_(&inference),
        seed_(seed),
        max_selected_(options.max_selected),
        table_(data, inference),
        design_(data.x),
        selector_(data, design_, options, seed),
        reference_(scheme.calibrated ? reference_columns(design_.columns(), seed) : Indices()),
        tiles_(design_, joined(table_.single_columns(), reference_),
               family_of(data.family).linear && !scheme.calibrated),
        joint_sets_(table_.joint_columns()),
        y_(scheme.intercept ? data.y : Vector(data.y.array() - response_less_offset(data).mean())),
        report_intercept_(scheme.intercept && inference.terms.empty() &&
                          inference.subvector.empty()),
        first_joint_(1 + std::ssize(tiles_.columns())),
        size_(first_joint_ + joint_size(joint_sets_)),
        influence_(design_.rows(), size_),
        flags_(size_),
        constant_in_(size_),
        selections_(Vector::Zero(design_.columns())),
        model_covariances_(1 + joint_sets_.size()) {
    first_kept_ = scheme.average == Average::median ? 0 : first_joint_;
    require((size_ - first_kept_) * scheme.resamples <= kMostKeptEstimates,
            "keeping {} estimates from each of {} resamples is past the limit of {}",
            size_ - first_kept_, scheme.resamples, kMostKeptEstimates);
    kept_.resize(size_ - first_kept_, scheme.resamples);
  }

  Result run() {
    std::vector<Subsample> subsamples = worker_subsamples(design_);
    const Stage stage("resamples", scheme_->resamples);
    for (Index first = 0; first < scheme_->resamples; first += kBlock)
      run_block(first, subsamples, stage);
    return report();
  }

 private:
  struct Draw {
    Indices selected;
    std::vector<Flags> flags;
    /// If calibrated: the single columns' variances, and then each joint set's covariance.
    std::vector<Matrix> model_covariances;
  };

  static Index joint_size(const std::vector<Indices>& sets) {
    Index size = 0;
    for (const Indices& set : sets) size += std::ssize(set);
    return size;
  }

  // Splits the rows and selects on one part. Returns the other.
  RegressionSample split_and_select(Index number, Subsample& subsample, Eigen::Ref<Vector> counts,
                                    Indices& selected) const {
    const Seed seed = seed_.with("resample").with(number);
    const Split split = draw_split(design_.rows(), scheme_->drawn, scheme_->with_replacement, seed);
    counts.setConstant(-static_cast<double>(scheme_->drawn) / static_cast<double>(design_.rows()));
    counts(split.estimation_rows) += split.counts;
    subsample.select(split.selection_rows);
    const Index limit =
        max_selected_.value_or(scheme_->default_limit(std::ssize(split.estimation_rows)));
    selected = selector_.select(subsample, limit, seed);
    RegressionSample sample(design_, data_->family, y_, split.estimation_rows, split.counts,
                            scheme_->intercept, data_->offset);
    if (scheme_->firth_share > 0) add_firth_observations(sample, selected, scheme_->firth_share);
    return sample;
  }

  void estimate_joint_sets(const RegressionSample& sample, Draw& draw,
                           Eigen::Ref<Vector> estimates) const {
    Index next = first_joint_;
    for (const Indices& set : joint_sets_) {
      const JointEstimate joint = estimate_jointly(sample, set, draw.selected).slopes;
      if (!joint.flags.any()) estimates.segment(next, joint.estimate.size()) = joint.estimate;
      draw.flags[next] = joint.flags;
      if (scheme_->calibrated) draw.model_covariances.push_back(joint.covariance);
      next += joint.estimate.size();
    }
  }

  void run_group(Index first, Subsample& subsample, std::span<Draw> draws,
                 Eigen::Ref<Matrix> counts, Eigen::Ref<Matrix> estimates) const {
    estimates.setConstant(kMissing);
    std::vector<RegressionSample> samples;
    std::vector<Indices> selections;
    for (Index b = 0; b < std::ssize(draws); ++b) {
      samples.push_back(split_and_select(first + b, subsample, counts.col(b), draws[b].selected));
      selections.push_back(draws[b].selected);
      draws[b].flags.resize(size_);
      estimate_joint_sets(samples[b], draws[b], estimates.col(b));
    }
    if (tiles_.count() == 0) return;
    const std::vector<PartialFits> fits =
        partial_regressions(samples, selections, tiles_, scheme_->calibrated);
    for (Index b = 0; b < std::ssize(draws); ++b) {
      estimates(0, b) = fits[b].intercept;
      draws[b].flags[0] = fits[b].intercept_flags;
      estimates.col(b).segment(1, fits[b].estimates.size()) = fits[b].estimates;
      std::copy(fits[b].flags.begin(), fits[b].flags.end(), draws[b].flags.begin() + 1);
      if (scheme_->calibrated)
        draws[b].model_covariances.emplace(draws[b].model_covariances.begin(), fits[b].variances);
    }
  }

  void run_block(Index first, std::vector<Subsample>& subsamples, const Stage& stage) {
    const Index count = std::min(kBlock, scheme_->resamples - first);
    Matrix counts(design_.rows(), count);
    Matrix estimates(size_, count);
    std::vector<Draw> draws(count);
    const Index most = design_.x().size() < kCachedEntries
                           ? 1
                           : std::clamp<Index>(count / (2 * worker_count()), 1, 16);
    parallel_for((count + most - 1) / most, [&](Index group, int worker) {
      const Index b = group * most;
      const Index size = std::min(most, count - b);
      run_group(first + b, subsamples[worker], std::span(draws).subspan(b, size),
                counts.middleCols(b, size), estimates.middleCols(b, size));
      stage.advance(size);
    });
    for (const Draw& draw : draws) {
      for (const Index j : draw.selected) ++selections_[j];
      for (std::size_t k = 0; k < draw.model_covariances.size(); ++k)
        model_covariances_[k].add(draw.model_covariances[k]);
      for (Index k = 0; k < size_; ++k) {
        flags_[k].add(draw.flags[k]);
        constant_in_[k] += draw.flags[k].has(Flag::constant) ? 1 : 0;
      }
    }
    kept_.middleCols(first, count) = estimates.bottomRows(kept_.rows());
    influence_.add(counts, std::move(estimates));
  }

  [[nodiscard]] std::vector<double> kept_values(Index k) const {
    std::vector<double> values;
    for (const double value : kept_.row(k - first_kept_)) {
      if (!std::isnan(value)) values.push_back(value);
    }
    return values;
  }

  [[nodiscard]] Matrix spread(Index first, Index size) const {
    if (size == 1) return Matrix::Constant(1, 1, influence_.spread(first));
    Matrix centred(static_cast<Index>(influence_.used(first)), size);
    for (Index k = 0; k < size; ++k) {
      centred.col(k) =
          Eigen::Map<const Vector>(kept_values(first + k).data(), centred.rows()).array() -
          influence_.mean(first + k);
    }
    return cross_product(centred, centred) / influence_.used(first);
  }

  [[nodiscard]] JointEstimate summarise(Index first, Index size) const {
    JointEstimate joint{.estimate = Vector::Constant(size, kMissing),
                        .covariance = Matrix::Constant(size, size, kMissing),
                        .flags = flags_[first]};
    const double used = influence_.used(first);
    const auto resamples = static_cast<double>(scheme_->resamples);
    if (used < resamples && used > 0) joint.flags.add(Flag::resamples_dropped);
    // The few resamples left would be a freak selection of them.
    if (used < std::max(2.0, resamples / 10)) return joint;
    Matrix covariances(design_.rows(), size);
    for (Index k = 0; k < size; ++k) {
      joint.estimate[k] = scheme_->average == Average::mean ? influence_.mean(first + k)
                                                            : quantile(kept_values(first + k), 0.5);
      covariances.col(k) = influence_.covariances(first + k);
    }
    if (needs_certain_rows(first)) {
      joint.flags.add(Flag::few_rows);
      return joint;
    }
    joint.covariance = scheme_->jackknife_factor * cross_product(covariances, covariances);
    if (first < first_joint_ && is_rounding_error(joint.covariance(0, 0), first)) {
      joint.covariance.setZero();
    } else if (scheme_->calibrated) {
      joint.covariance =
          at_least(joint.covariance - scheme_->correction_factor / used * spread(first, size),
                   joint.covariance / 10);
    } else if (scheme_->variance == Variance::corrected) {
      const Matrix correction = scheme_->correction_factor / used * spread(first, size);
      // What is removed is the mean of a sum of n squares. A remainder within two of that sum's
      // SDs may be chance cancellation, which would give an arbitrarily small p-value.
      const double margin = 2 * std::sqrt(2 / static_cast<double>(design_.rows()));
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
  [[nodiscard]] bool needs_certain_rows(Index k) const {
    return (k > 0 && 20 * constant_in_[k] > scheme_->resamples) ||
           influence_.largest_count_shift(k) > 0.25 + 2 / std::sqrt(influence_.used(k));
  }

  // A noise-free response gives the same estimate in every resample.
  [[nodiscard]] bool is_rounding_error(double variance, Index k) const {
    const double scale = k == 0 ? 1 : design_.scaling(tiles_.columns()[k - 1]).scale;
    return family_of(data_->family).linear &&
           std::sqrt(variance) * scale < 1e-11 * (y_.maxCoeff() - y_.minCoeff());
  }

  // The jackknife variance is the true one plus a Monte Carlo part that falls as 1 / resamples.
  [[nodiscard]] std::string monte_carlo_note() const {
    constexpr double kSettledShare = 0.05;
    std::vector<double> shares;
    for (Index k = 1; k < size_; ++k) {
      const double share = scheme_->correction_factor * influence_.spread(k) / influence_.used(k) /
                           (scheme_->jackknife_factor * influence_.covariances(k).squaredNorm());
      if (std::isfinite(share)) shares.push_back(share);
    }
    if (shares.empty()) return "";
    const double share = std::min(quantile(shares, 0.5), 1.0);
    std::string note = fmt::format(
        "Monte Carlo noise is {:.0f}% of a typical term's jackknife variance", 100 * share);
    if (share <= kSettledShare) return note;
    note += scheme_->variance == Variance::corrected ? " before its correction" : "";
    // Near a share of 1 the true variance is not yet known, so neither is the count.
    const double known = std::min(share, 0.9);
    const double needed = static_cast<double>(scheme_->resamples) * known / (1 - known) *
                          (1 - kSettledShare) / kSettledShare;
    const double unit = std::pow(10, std::floor(std::log10(needed)) - 1);
    return fmt::format(
        "{}{}, so small p-values change with the seed; {} {:.0f} resamples would bring it to 5%",
        share > 0.75 ? "warning: " : "", note, share > known ? "more than" : "about",
        std::ceil(needed / unit) * unit);
  }

  [[nodiscard]] VarianceParts variance_parts(Index first, Matrix jackknife) const {
    const Index size = jackknife.rows();
    VarianceParts parts{std::move(jackknife), Matrix::Constant(1, 1, kMissing), Vector(size)};
    if (first > 0 && first < first_joint_)
      parts.model(0, 0) = model_covariances_[0].mean(first - 1);
    const auto drawn = static_cast<double>(scheme_->drawn);
    for (Index k = 0; k < size; ++k)
      parts.spread[k] =
          influence_.spread(first + k) * drawn / (static_cast<double>(design_.rows()) - drawn);
    return parts;
  }

  [[nodiscard]] std::optional<Calibration> learn_calibration() const {
    if (!scheme_->calibrated) return std::nullopt;
    std::vector<VarianceParts> reference;
    for (const Index j : reference_) {
      const Index k = 1 + position_of(tiles_.columns(), j);
      reference.push_back(variance_parts(k, summarise(k, 1).covariance));
    }
    // This is the ratio for least squares on a fixed set of columns.
    const double fitted = selections_.sum() / static_cast<double>(scheme_->resamples) + 1;
    return Calibration(reference, std::max(static_cast<double>(scheme_->drawn) - fitted, 1.0) /
                                      std::max(static_cast<double>(design_.rows()) - fitted, 1.0));
  }

  Result report() {
    const std::optional<Calibration> calibration = learn_calibration();
    const double df = calibration ? static_cast<double>(design_.rows()) : kInfinity;
    // The reference columns that were not asked for come after these.
    const Index last_single = std::ssize(table_.single_columns());
    for (Index k = report_intercept_ ? 0 : 1; k <= last_single; ++k) {
      JointEstimate single = summarise(k, 1);
      if (calibration)
        single.covariance = calibration->covariance(variance_parts(k, single.covariance));
      table_.add(k == 0 ? intercept_term() : column_term(*data_, tiles_.columns()[k - 1]),
                 single.estimate[0], std::sqrt(single.covariance(0, 0)), single.flags, df);
    }
    std::vector<JointEstimate> joint;
    Index next = first_joint_;
    for (const Indices& set : joint_sets_) {
      JointEstimate& own = joint.emplace_back(summarise(next, std::ssize(set)));
      own.columns = set;
      own.df = df;
      if (calibration) {
        VarianceParts parts = variance_parts(next, own.covariance);
        parts.model = model_covariances_[joint.size()].mean();
        own.covariance = calibration->covariance(parts);
      }
      next += std::ssize(set);
    }
    table_.add_joint(joint);
    Result result = table_.finish_unadjusted();
    withhold_rare_tests(*data_, inference_->hypotheses, ErrorSource::all_rows, result);
    adjust_columns(result, inference_->adjustment);
    const auto resamples = static_cast<double>(scheme_->resamples);
    for (Index row = 0; row < result.size(); ++row) {
      const Term& term = result.terms()[row];
      if (term.kind == TermKind::column)
        result.set(row, Field::selection_frequency, selections_[term.first] / resamples);
      if (term.kind == TermKind::intercept) result.set(row, Field::selection_frequency, 1);
    }
    if (!selector_.note().empty()) result.note(selector_.note());
    if (const std::string note = monte_carlo_note(); !note.empty()) result.note(note);
    result.note(fmt::format("{} resamples, selecting {:.1f} columns on average", scheme_->resamples,
                            selections_.sum() / resamples));
    return result;
  }

  const Dataset* data_;
  const SmoothingScheme* scheme_;
  const InferenceOptions* inference_;
  Seed seed_;
  std::optional<Index> max_selected_;
  WaldTable table_;
  Design design_;
  Selector selector_;
  Indices reference_;
  ColumnTiles tiles_;
  std::vector<Indices> joint_sets_;
  Vector y_;
  bool report_intercept_;
  Index first_joint_;
  Index size_;
  Influence influence_;
  std::vector<Flags> flags_;
  Indices constant_in_;
  Vector selections_;
  std::vector<RunningMean> model_covariances_;  // Laid out as in a Draw.
  // Every resample's value of the estimates from first_kept_ on: the joint ones, or all for a
  // median.
  Index first_kept_ = 0;
  Matrix kept_;
};

}  // namespace

Result smooth(const Dataset& data, const SmoothingScheme& scheme, const SelectorOptions& selector,
              const InferenceOptions& inference, Seed seed) {
  require(scheme.resamples >= 2, "resamples is {}; it must be at least 2", scheme.resamples);
  validate_split(data, scheme.drawn);
  return Smoother(data, scheme, selector, inference, seed).run();
}

}  // namespace hdsim
