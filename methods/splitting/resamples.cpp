#include "methods/splitting/resamples.h"

#include <algorithm>
#include <span>

#include "methods/solvers/firth.h"
#include "methods/solvers/partial_regressions.h"
#include "support/base/execution.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

constexpr Index kBlock = 128;
// Over a matrix larger than this, a group of resamples shares each pass.
constexpr Index kCachedEntries = 300'000;
constexpr Index kMostKeptEstimates = 500'000'000;

class Resampler {
 public:
  Resampler(const Design& design, const Response& response, const Units& units,
            const Selector& selector, std::optional<Index> limit, const SmoothingScheme& scheme,
            const EstimateLayout& layout, Seed seed, std::vector<Indices>& selections)
      : design_(&design),
        response_(&response),
        units_(&units),
        selector_(&selector),
        limit_(limit),
        scheme_(&scheme),
        layout_(&layout),
        seed_(seed),
        selections_(&selections),
        selects_(selections.empty()),
        tiles_(design, layout.singles, response.family().linear && !scheme.calibrated),
        sums_{.influence = Influence(units.count(), layout.size()),
              .flags = std::vector<Flags>(layout.size()),
              .constant_in = Indices(layout.size()),
              .selections = Vector::Zero(design.columns()),
              .model_covariances = std::vector<RunningMean>(1 + layout.joint_sets.size()),
              .first_kept = scheme.average == Average::median ? 0 : layout.first_joint()} {
    const Index kept = layout.size() - sums_.first_kept;
    require(kept * scheme.resamples <= kMostKeptEstimates,
            "keeping {} estimates from each of {} resamples is past the limit of {}", kept,
            scheme.resamples, kMostKeptEstimates);
    sums_.kept.resize(kept, scheme.resamples);
    selections.resize(scheme.resamples);
  }

  ResampleSums run() {
    std::vector<Subdesign> subdesigns;
    if (selects_) subdesigns = worker_subdesigns(*design_);
    const Stage stage("resamples", scheme_->resamples);
    for (Index first = 0; first < scheme_->resamples; first += kBlock)
      run_block(first, subdesigns, stage);
    for (const Indices& selected : *selections_) {
      for (const Index j : selected) ++sums_.selections[j];
    }
    return std::move(sums_);
  }

 private:
  struct Draw {
    std::vector<Flags> flags;
    /// If calibrated: the single columns' variances, and then each joint set's covariance.
    std::vector<Matrix> model_covariances;
  };

  // Splits the rows and, given a subdesign, selects on one part. Returns the other.
  Regression split_and_select(Index number, Subdesign* subdesign, Eigen::Ref<Vector> counts) const {
    const Seed seed = seed_.with("resample").with(number);
    const Split split = draw_split(*units_, scheme_->drawn, scheme_->with_replacement, seed);
    counts.setConstant(-static_cast<double>(scheme_->drawn) / static_cast<double>(units_->count()));
    counts += split.unit_counts;
    Indices& selected = (*selections_)[number];
    if (subdesign != nullptr) {
      subdesign->move_to(split.selection_rows);
      const Index limit =
          limit_.value_or(scheme_->default_limit(std::ssize(split.estimation_rows)));
      selected = selector_->select(*subdesign, limit, seed);
    }
    Regression regression(*design_, *response_, split.estimation_rows, split.counts);
    if (scheme_->firth_share > 0)
      add_firth_observations(regression, selected, scheme_->firth_share);
    return regression;
  }

  void estimate_joint_sets(const Regression& regression, const Indices& selected, Draw& draw,
                           Eigen::Ref<Vector> estimates) const {
    Index next = layout_->first_joint();
    for (const Indices& set : layout_->joint_sets) {
      const JointEstimate joint = estimate_jointly(regression, set, selected).slopes;
      if (!joint.flags.any()) estimates.segment(next, joint.estimate.size()) = joint.estimate;
      draw.flags[next] = joint.flags;
      if (scheme_->calibrated) draw.model_covariances.push_back(joint.covariance);
      next += joint.estimate.size();
    }
  }

  void run_group(Index first, Subdesign* subdesign, std::span<Draw> draws,
                 Eigen::Ref<Matrix> counts, Eigen::Ref<Matrix> estimates) const {
    estimates.setConstant(kMissing);
    std::vector<Regression> regressions;
    std::vector<Indices> selections;
    for (Index b = 0; b < std::ssize(draws); ++b) {
      regressions.push_back(split_and_select(first + b, subdesign, counts.col(b)));
      selections.push_back((*selections_)[first + b]);
      draws[b].flags.resize(layout_->size());
      estimate_joint_sets(regressions[b], selections[b], draws[b], estimates.col(b));
    }
    if (tiles_.count() == 0) return;
    const std::vector<PartialFits> fits =
        partial_regressions(regressions, selections, tiles_, scheme_->calibrated);
    for (Index b = 0; b < std::ssize(draws); ++b) {
      estimates(EstimateLayout::kIntercept, b) = fits[b].intercept;
      draws[b].flags[EstimateLayout::kIntercept] = fits[b].intercept_flags;
      estimates.col(b).segment(EstimateLayout::kFirstSingle, fits[b].estimates.size()) =
          fits[b].estimates;
      std::copy(fits[b].flags.begin(), fits[b].flags.end(),
                draws[b].flags.begin() + EstimateLayout::kFirstSingle);
      if (scheme_->calibrated)
        draws[b].model_covariances.emplace(draws[b].model_covariances.begin(), fits[b].variances);
    }
  }

  void run_block(Index first, std::vector<Subdesign>& subdesigns, const Stage& stage) {
    const Index count = std::min(kBlock, scheme_->resamples - first);
    Matrix counts(units_->count(), count);
    Matrix estimates(layout_->size(), count);
    std::vector<Draw> draws(count);
    const Index most = design_->rows() * design_->columns() < kCachedEntries
                           ? 1
                           : std::clamp<Index>(count / (2 * worker_count()), 1, 16);
    parallel_for((count + most - 1) / most, [&](Index group, int worker) {
      const Index b = group * most;
      const Index size = std::min(most, count - b);
      run_group(first + b, selects_ ? &subdesigns[worker] : nullptr,
                std::span(draws).subspan(b, size), counts.middleCols(b, size),
                estimates.middleCols(b, size));
      stage.advance(size);
    });
    for (const Draw& draw : draws) {
      for (std::size_t k = 0; k < draw.model_covariances.size(); ++k)
        sums_.model_covariances[k].add(draw.model_covariances[k]);
      for (Index k = 0; k < estimates.rows(); ++k) {
        sums_.flags[k].add(draw.flags[k]);
        sums_.constant_in[k] += draw.flags[k].has(Flag::constant) ? 1 : 0;
      }
    }
    sums_.kept.middleCols(first, count) = estimates.bottomRows(sums_.kept.rows());
    sums_.influence.add(counts, std::move(estimates));
  }

  const Design* design_;
  const Response* response_;
  const Units* units_;
  const Selector* selector_;
  std::optional<Index> limit_;
  const SmoothingScheme* scheme_;
  const EstimateLayout* layout_;
  Seed seed_;
  std::vector<Indices>* selections_;
  bool selects_;
  ColumnTiles tiles_;
  ResampleSums sums_;
};

}  // namespace

Index EstimateLayout::size() const {
  Index size = first_joint();
  for (const Indices& set : joint_sets) size += std::ssize(set);
  return size;
}

std::vector<double> ResampleSums::values_of(Index k) const {
  std::vector<double> values;
  for (const double value : kept.row(k - first_kept)) {
    if (!std::isnan(value)) values.push_back(value);
  }
  return values;
}

ResampleSums run_resamples(const Design& design, const Response& response, const Units& units,
                           const Selector& selector, std::optional<Index> limit,
                           const SmoothingScheme& scheme, const EstimateLayout& layout, Seed seed,
                           std::vector<Indices>& selections) {
  return Resampler(design, response, units, selector, limit, scheme, layout, seed, selections)
      .run();
}

}  // namespace hdsim
