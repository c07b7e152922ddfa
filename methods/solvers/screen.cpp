#include "methods/solvers/screen.h"

#include <algorithm>
#include <cmath>

#include "methods/core/kernels.h"

namespace hdsim {
namespace {

// Room for single precision's error in a correlation: relative, and against the residual's size.
constexpr double kRelativeSlack = 2e-3;
constexpr double kAbsoluteSlack = 1e-4;

}  // namespace

Screen::Screen(Subsample& subsample, const PenalisedProblem& problem)
    : subsample_(&subsample),
      weights_(subsample.design().tile_count() * Design::kTileWidth,
               std::numeric_limits<float>::infinity()),
      reference_(Vector::Zero(subsample.length())),
      direction_(subsample.rows()),
      suspects_(subsample.columns() + 1) {
  for (Index j = 0; j < subsample.columns(); ++j)
    show(j, subsample.design().constant(j) ? kInfinity : problem.weight(j));
}

double Screen::centre(const Vector& residual) {
  const auto n = static_cast<double>(subsample_->rows());
  centred_ = residual - residual.sum() / n * subsample_->ones();
  return std::sqrt(centred_.squaredNorm() / n);
}

void Screen::refresh(double size) {
  reference_ = centred_ * (1 / size);
  for (Index i = 0; i < subsample_->rows(); ++i) direction_[i] = static_cast<float>(reference_[i]);
  subsample_->approximate_correlations(direction_, correlations_);
}

// All three arguments are relative to the residual's size.
void Screen::collect(double along, double across, double lambda) {
  const auto factor = static_cast<float>(std::abs(along) * (1 + kRelativeSlack) + 1e-20);
  const auto slack = static_cast<float>(across + kAbsoluteSlack);
  const auto bound = static_cast<float>(std::min(lambda, 1e30));
  const Index p = std::ssize(weights_);
  const float* correlations = correlations_.data();
  const float* weights = weights_.data();
  Index* suspects = suspects_.data();
  std::size_t count = 0;
  constexpr Index kRun = 32;
  for (Index first = 0; first < p; first += kRun) {
    // A mask is built with vector instructions, and most of its bits are clear.
    unsigned mask = 0;
    for (unsigned k = 0; k < kRun; ++k) {
      mask |= static_cast<unsigned>(correlations[first + k] * factor + slack >=
                                    bound * weights[first + k])
              << k;
    }
    for (; mask != 0; mask &= mask - 1) suspects[count++] = first + __builtin_ctz(mask);
  }
  count_ = count;
}

void Screen::search(const Vector& residual, double lambda) {
  const double size = centre(residual);
  count_ = 0;
  if (!(size > 0)) return;
  const auto affordable =
      static_cast<std::size_t>(std::min<Index>(subsample_->columns() / 12 + 4, 128));
  const double along = centred_.dot(reference_) / (static_cast<double>(subsample_->rows()) * size);
  if (!correlations_.empty())
    collect(along, std::sqrt(std::max(0.0, 1 - along * along)), lambda / size);
  if (correlations_.empty() || count_ > affordable + std::min(count_at_refresh_, affordable)) {
    refresh(size);
    collect(1, 0, lambda / size);
    count_at_refresh_ = count_;
  }
  columns_.resize(count_);
  for (std::size_t k = 0; k < count_; ++k) columns_[k] = subsample_->column(suspects_[k]);
}

void Screen::correlate(const Vector& vector, std::vector<double>& out) const {
  out.resize(count_);
  dots({columns_.data(), count_}, vector.data(), subsample_->length(),
       1 / static_cast<double>(subsample_->rows()), out.data());
}

double Screen::largest_ratio(const Vector& residual, const PenalisedProblem& problem) {
  const double size = centre(residual);
  if (!(size > 0)) return 0;
  refresh(size);
  double floor = 0;
  for (std::size_t j = 0; j < weights_.size(); ++j) {
    if (weights_[j] > 0 && correlations_[j] < 2)
      floor = std::max(floor, (correlations_[j] - kAbsoluteSlack) / weights_[j]);
  }
  search(residual, floor * size * (1 - kRelativeSlack));
  std::vector<double> exact;
  correlate(residual, exact);
  double ratio = 0;
  for (std::size_t k = 0; k < count_; ++k) {
    const double weight = problem.weight(suspects_[k]);
    // What is left of an exact fit is rounding, not correlation.
    if (weight > 0 && std::abs(exact[k]) > 1e-13 * size)
      ratio = std::max(ratio, std::abs(exact[k]) / weight);
  }
  return ratio;
}

}  // namespace hdsim
