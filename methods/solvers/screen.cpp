#include "methods/solvers/screen.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "methods/kernels/kernels.h"

namespace hdsim {
namespace {

// The bound is computed in single precision. This share of the residual's size is some thousand
// times its rounding, and adds hardly any suspects.
constexpr double kSlack = 1e-4;

}  // namespace

template <typename Real>
BasicScreen<Real>::BasicScreen(Subsample& subsample, const PenalisedProblem& problem)
    : subsample_(&subsample),
      weights_(subsample.design().rounded().padded_columns(),
               std::numeric_limits<float>::infinity()),
      ones_(pad<Real>(subsample.ones().head(subsample.rows()))),
      marks_(weights_.size() / 64) {
  for (Index j = 0; j < subsample.columns(); ++j)
    show(j, subsample.design().constant(j) ? kInfinity : problem.weight(j));
}

template <typename Real>
double BasicScreen<Real>::centre(const VectorOf<Real>& residual) {
  const auto n = static_cast<Real>(subsample_->rows());
  centred_ = residual - residual.sum() / n * ones_;
  const double size = std::sqrt(centred_.squaredNorm() / n);
  return std::isfinite(size) ? size : 0;
}

template <typename Real>
void BasicScreen<Real>::refresh(double size) {
  reference_ = centred_ * static_cast<Real>(1 / size);
  rounding_error_ = kSlack + subsample_->approximate_correlations(reference_, correlations_);
}

// Marks and counts the suspects. The residual has a part `along` the reference and a part `across`
// it, so a column's correlation is at most |along| times its old one, plus `across`. All three
// arguments are relative to the residual's size.
template <typename Real>
std::size_t BasicScreen<Real>::mark(double along, double across, double lambda) {
  const auto factor = static_cast<float>(std::abs(along) + 1e-20);
  const auto slack = static_cast<float>(across + rounding_error_);
  // A negative bound would turn the hidden columns' infinite weights into a match.
  const auto bound = static_cast<float>(std::clamp(lambda, 0.0, 1e30));
  const float* correlations = correlations_.data();
  const float* weights = weights_.data();
  std::size_t count = 0;
  for (std::uint64_t& marks : marks_) {
    std::uint64_t bits = 0;
    for (Index k = 0; k < 64; k += kFloatLanes)
      bits |= lane_bits(load(correlations + k) * factor + slack >= bound * load(weights + k)) << k;
    marks = bits;
    count += std::popcount(bits);
    correlations += 64;
    weights += 64;
  }
  return count;
}

template <typename Real>
void BasicScreen<Real>::search(const VectorOf<Real>& residual, double lambda) {
  const double size = centre(residual);
  count_ = 0;
  if (size == 0) return;
  // A refresh passes over all columns in 16 bits, which costs about as much as checking one in
  // twelve of them exactly. Past 128 suspects, copying them out of the design costs more than that.
  const auto affordable = static_cast<std::size_t>(
      std::min<Index>(subsample_->columns() / 12 + 4, 128) * sizeof(double) / sizeof(Real));
  if (!correlations_.empty()) {
    const double along =
        centred_.dot(reference_) / (static_cast<double>(subsample_->rows()) * size);
    const double squared_across =
        std::max(0.0, 1 - along * along) + 32 * std::numeric_limits<Real>::epsilon();
    count_ = mark(along, std::sqrt(squared_across), lambda / size);
  }
  if (correlations_.empty() || count_ > affordable + std::min(count_at_refresh_, affordable)) {
    refresh(size);
    count_at_refresh_ = count_ = mark(1, 0, lambda / size);
  }
  if (count_ > suspects_.size()) {
    suspects_.resize(2 * count_);
    columns_.resize(2 * count_);
    exact_.resize(2 * count_);
  }
  Index* suspect = suspects_.data();
  for (std::size_t word = 0; word < marks_.size(); ++word) {
    for (std::uint64_t bits = marks_[word]; bits != 0; bits &= bits - 1)
      *suspect++ = static_cast<Index>(64 * word + std::countr_zero(bits));
  }
  for (std::size_t k = 0; k < count_; ++k) columns_[k] = subsample_->column<Real>(suspects_[k]);
}

template <typename Real>
std::span<const Real> BasicScreen<Real>::correlate(const VectorOf<Real>& vector) {
  dots({columns_.data(), count_}, vector.data(), vector.size(),
       1 / static_cast<double>(subsample_->rows()), exact_.data());
  return {exact_.data(), count_};
}

template <typename Real>
double BasicScreen<Real>::largest_ratio(const VectorOf<Real>& residual,
                                        const PenalisedProblem& problem) {
  const double size = centre(residual);
  if (size == 0) return 0;
  refresh(size);
  double floor = 0;
  for (std::size_t j = 0; j < weights_.size(); ++j) {
    const double least = correlations_[j] - rounding_error_;
    if (least > floor * weights_[j] && weights_[j] > 0 && correlations_[j] < 2)
      floor = least / weights_[j];
  }
  search(residual, floor * size);
  const std::span<const Real> exact = correlate(residual);
  double ratio = 0;
  for (std::size_t k = 0; k < count_; ++k) {
    const double weight = problem.weight(suspects_[k]);
    // What is left of an exact fit is rounding, not correlation.
    if (weight > 0 && std::abs(exact[k]) > 1e-13 * size)
      ratio = std::max(ratio, std::abs(exact[k]) / weight);
  }
  return ratio;
}

template class BasicScreen<double>;
template class BasicScreen<float>;

}  // namespace hdsim
