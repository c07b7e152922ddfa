#include "methods/solvers/violation_search.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include <Eigen/LU>

#include "methods/kernels/kernels.h"

namespace hdsim {
namespace {

// The bound is computed in single precision. This share of the residual's size is some thousand
// times its rounding, and adds hardly any suspects.
constexpr double kSlack = 1e-4;
// Large shares of nearly equal references would magnify their rounding.
constexpr double kRidge = 1e-4;

}  // namespace

template <typename Real>
BasicViolationSearch<Real>::BasicViolationSearch(Subdesign& subdesign,
                                                 const PenalisedProblem& problem)
    : subdesign_(&subdesign),
      spreads_(&subdesign.weighted_spreads()),
      factors_(subdesign.design().rounded().padded_columns()),
      ones_(pad<Real>(subdesign.ones().head(subdesign.rows()))),
      references_(MatrixOf<Real>::Zero(ones_.size(), kReferences)),
      marks_(factors_.size() / 64) {
  if (problem.penalty_factors.size() == 0) {
    factors_.setOnes();
  } else {
    factors_.head(subdesign.columns()) = problem.penalty_factors.cast<float>();
  }
  for (Index j = 0; j < std::ssize(*spreads_); ++j) factors_[j] *= (*spreads_)[j];
  for (Index j = subdesign.columns(); j < factors_.size(); ++j) hide(j);
  for (const Index j : subdesign.design().constant_columns()) hide(j);
}

template <typename Real>
double BasicViolationSearch<Real>::centre(const VectorOf<Real>& residual) {
  const auto n = static_cast<Real>(subdesign_->rows());
  centred_ = residual - residual.sum() / n * ones_;
  const double size = std::sqrt(centred_.squaredNorm() / n);
  return std::isfinite(size) ? size : 0;
}

template <typename Real>
void BasicViolationSearch<Real>::refresh(double size) {
  for (Index k = kReferences - 1; k > 0; --k) {
    references_.col(k) = references_.col(k - 1);
    correlations_[k].swap(correlations_[k - 1]);
  }
  centred_ *= static_cast<Real>(1 / size);
  references_.col(0) = centred_;
  rounding_error_ = kSlack + subdesign_->approximate_correlations(centred_, correlations_[0]);
  const auto n = static_cast<double>(subdesign_->rows());
  decltype(inverse_overlaps_) overlaps;
  for (Index k = 0; k < kReferences; ++k) {
    overlaps(k, k) = correlations_[k].empty() ? n : n * (1 + kRidge);
    for (Index l = 0; l < k; ++l)
      overlaps(k, l) = overlaps(l, k) = references_.col(k).dot(references_.col(l));
  }
  inverse_overlaps_ = overlaps.inverse();
}

// Marks and counts the suspects. The residual is `shares` of the references and a part `across`
// them, so a column's correlation is within `across` of the same shares of its old ones. All three
// arguments are relative to the residual's size.
template <typename Real>
std::size_t BasicViolationSearch<Real>::mark(const Shares& shares, double across, double lambda) {
  const Eigen::Matrix<float, kReferences, 1> parts = shares.template cast<float>();
  const auto slack = static_cast<float>(across + shares.cwiseAbs().sum() * rounding_error_);
  // A negative bound would turn the hidden columns' infinite factors into a match.
  const auto bound = static_cast<float>(std::clamp(lambda, 0.0, 1e30));
  std::array<const float*, kReferences> old{};
  for (Index k = 0; k < kReferences; ++k)
    old[k] = correlations_[correlations_[k].empty() ? 0 : k].data();
  const float* factors = factors_.data();
  const FloatPack huge = FloatPack{} + 1e30F;
  std::size_t count = 0;
  Index j = 0;
  for (std::uint64_t& marks : marks_) {
    std::uint64_t bits = 0;
#pragma GCC unroll 16
    for (Index place = 0; place < 64; place += kFloatLanes, j += kFloatLanes) {
      FloatPack guess = parts[0] * load(old[0] + j);
      for (Index k = 1; k < kReferences; ++k) guess += parts[k] * load(old[k] + j);
      guess = absolute(guess);
      // An unreliable column's NaN becomes huge.
      bits |= lane_bits((guess < huge ? guess : huge) >= bound * load(factors + j) - slack)
              << place;
    }
    marks = bits;
    count += std::popcount(bits);
  }
  return count;
}

// What is left across the references is measured, so the bound holds however the shares were found.
template <typename Real>
std::size_t BasicViolationSearch<Real>::mark_from_references(double size, double lambda) {
  Shares products;
  for (Index k = 0; k < kReferences; ++k) products[k] = references_.col(k).dot(centred_);
  const Shares shares = inverse_overlaps_ * products / size;
  const Eigen::Matrix<Real, kReferences, 1> factors = (size * shares).template cast<Real>();
  PackOf<Real> squares{};
  for (Index i = 0; i < centred_.size(); i += kLanesOf<Real>) {
    PackOf<Real> left = load(&centred_[i]);
    for (Index k = 0; k < kReferences; ++k) left -= factors[k] * load(&references_(i, k));
    squares += left * left;
  }
  const double across =
      std::sqrt(lane_total(squares) / static_cast<double>(subdesign_->rows())) / size;
  // Single precision can overflow or underflow here, and then only a refresh is safe.
  const bool measured =
      std::isfinite(across) && size * size > 1e12 * std::numeric_limits<Real>::min();
  return measured ? mark(shares, across, lambda / size) : std::numeric_limits<std::size_t>::max();
}

template <typename Real>
void BasicViolationSearch<Real>::list_marked() {
  // A word's first few bits are taken whether or not they are set, which saves most of the
  // mispredicted branches.
  constexpr std::size_t kBlind = 3;
  if (count_ + kBlind > suspects_.size()) {
    suspects_.resize(2 * count_ + kBlind);
    columns_.resize(suspects_.size());
    exact_.resize(suspects_.size());
  }
  Index* next = suspects_.data();
  Index first = 0;
  for (std::uint64_t bits : marks_) {
    Index* suspect = next;
    next += std::popcount(bits);
    do {
      for (std::size_t k = 0; k < kBlind; ++k, bits &= bits - 1)
        *suspect++ = first + std::countr_zero(bits);
    } while (bits != 0);
    first += 64;
  }
  for (std::size_t k = 0; k < count_; ++k) columns_[k] = subdesign_->column<Real>(suspects_[k]);
}

template <typename Real>
void BasicViolationSearch<Real>::run(const VectorOf<Real>& residual, double lambda) {
  const double size = centre(residual);
  count_ = 0;
  if (size == 0) return;
  // A refresh passes over all columns in 16 bits, which costs about as much as checking one in
  // twelve of them exactly. Past 128 suspects, copying them out of the design costs more than that.
  const auto affordable = static_cast<std::size_t>(
      std::min<Index>(subdesign_->columns() / 12 + 4, 128) * sizeof(double) / sizeof(Real));
  const bool first = correlations_[0].empty();
  if (!first) count_ = mark_from_references(size, lambda);
  if (first || count_ > affordable + std::min(count_at_refresh_, affordable)) {
    refresh(size);
    count_at_refresh_ = count_ = mark(Shares::UnitX(), 0, lambda / size);
  }
  list_marked();
}

template <typename Real>
std::span<const Real> BasicViolationSearch<Real>::correlate(const VectorOf<Real>& vector) {
  dots({columns_.data(), count_}, vector.data(), vector.size(),
       1 / static_cast<double>(subdesign_->rows()), exact_.data());
  return {exact_.data(), count_};
}

template <typename Real>
double BasicViolationSearch<Real>::largest_ratio(const VectorOf<Real>& residual,
                                                 const PenalisedProblem& problem) {
  const double size = centre(residual);
  if (size == 0) return 0;
  refresh(size);
  FloatPack floors{};
  for (Index j = 0; j < factors_.size(); j += kFloatLanes) {
    const FloatPack least =
        absolute(load(&correlations_[0][j])) - static_cast<float>(rounding_error_);
    const FloatPack factors = load(&factors_[j]);
    floors = larger(factors > 0 ? least / factors : FloatPack{}, floors);
  }
  run(residual, largest_lane(floors) * size);
  const std::span<const Real> exact = correlate(residual);
  double ratio = 0;
  for (std::size_t k = 0; k < count_; ++k) {
    const double factor = problem.factor(suspects_[k]);
    // What is left of an exact fit is rounding, not correlation.
    if (factor > 0 && std::abs(exact[k]) > 1e-13 * size)
      ratio = std::max(ratio, std::abs(exact[k]) / factor);
  }
  return ratio;
}

template class BasicViolationSearch<double>;
template class BasicViolationSearch<float>;

}  // namespace hdsim
