#include "methods/data/subdesign.h"

#include <cmath>

#include "methods/kernels/kernels.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"

namespace hdsim {
namespace {

constexpr Index kColumnsPerBlock = 32;
constexpr float kUnreliable = std::numeric_limits<float>::quiet_NaN();

}  // namespace

Subdesign::Subdesign(const Design& design) : Subdesign(design, first_indices(design.rows())) {}

Subdesign::Subdesign(const Design& design, const Indices& rows)
    : design_(&design), scalings_(design.columns()) {
  move_to(rows);
}

void Subdesign::move_to(const Indices& rows) {
  rows_ = rows;
  weights_ = design_->weights(rows);
  weighted_spreads_.clear();
  ones_ = pad(Vector::Ones(std::ssize(rows)));
  doubles_.columns.assign(columns(), nullptr);
  singles_.columns.clear();
  doubles_.count = singles_.count = 0;
  gram_.resize(0, 0);
  multipliers_.clear();
}

template <typename Real>
Real* Subdesign::Copies<Real>::add(Index j, Index length, Index longest) {
  const Index block = count / kColumnsPerBlock;
  if (block == std::ssize(storage)) storage.emplace_back(kColumnsPerBlock * padded<Real>(longest));
  Real* column = storage[block].data() + count++ % kColumnsPerBlock * padded<Real>(length);
  std::fill(column + length, column + padded<Real>(length), Real{0});
  columns[j] = column;
  return column;
}

const double* Subdesign::copy_out(Index j) {
  Eigen::Map<Vector> target(doubles_.add(j, rows(), design_->rows()), rows());
  design_->read(j, rows_, target.data());
  scalings_[j] = standardise(target, weights_);
  return target.data();
}

const float* Subdesign::copy_single(Index j) {
  singles_.columns.resize(columns());
  float* target = singles_.add(j, rows(), design_->rows());
  std::copy_n(column(j), rows(), target);
  return target;
}

const std::vector<float>& Subdesign::weighted_spreads() {
  if (weights_.size() == 0 || !weighted_spreads_.empty()) return weighted_spreads_;
  Vector values(rows());
  for (Index j = 0; j < columns(); ++j) {
    design_->read(j, rows_, values.data());
    const bool varies = standardise(values, weights_).scale > 0;
    const double variance = (values.array() - values.mean()).square().mean();
    weighted_spreads_.push_back(varies ? static_cast<float>(1 / std::sqrt(variance)) : 1);
  }
  return weighted_spreads_;
}

void Subdesign::prepare_gram() {
  const Index p = columns();
  for (Index j = 0; j < p; ++j) column(j);
  gram_.setZero(padded(p), p);
  // A few columns stay in the first cache while the later ones pass.
  constexpr Index kHeld = 16;
  for (Index first = 0; first < p; first += kHeld) {
    check_cancelled();
    const ColumnList held = ColumnList(doubles_.columns).subspan(first, std::min(kHeld, p - first));
    for (Index j = first; j < p; ++j) {
      dots(held, column(j), length(), 1 / static_cast<double>(rows()), &gram_(first, j));
      for (Index k = first; k < first + std::ssize(held); ++k) gram_(j, k) = gram_(k, j);
    }
  }
}

// Rounding moves a vector by at most half the root of its length. The bound adds the angle through
// which that can turn a centred column to what the direction's own rounding can contribute.
void Subdesign::approximate_scales() {
  constexpr float kUnit = RoundedColumns::kUnit;
  const RoundedColumns& rounded = design_->rounded();
  const auto n = static_cast<float>(rows());
  entries_ = rounded.zeros();
  multipliers_.assign(rounded.padded_columns(),
                      entries_.empty() ? kUnreliable : 1 / (kUnit * kUnit));
  rounding_error_ = std::sqrt(n) / kUnit;
  if (rows() == design_->rows() || entries_.empty()) return;
  for (const Index row : rows_) entries_[row] = 1;
  Eigen::ArrayXf sums(multipliers_.size());
  Eigen::ArrayXf squares(multipliers_.size());
  rounded.sum(entries_, sums.data(), squares.data());
  // A column with under 5% of its variance on these rows has lost too many of its 16 bits there, so
  // it is always checked exactly.
  const FloatPack usual = FloatPack{} + kUnit * kUnit * n / static_cast<float>(design_->rows());
  FloatPack least_shares = FloatPack{} + 1;
  for (Index j = 0; j < sums.size(); j += kFloatLanes) {
    const FloatPack spread = load(&squares[j]) - load(&sums[j]) * load(&sums[j]) / n;
    const FloatPack share = spread / larger(load(&squares[j]), usual);
    store(&multipliers_[j],
          share > 0.05F ? 1 / (kUnit * square_root(spread)) : FloatPack{} + kUnreliable);
    least_shares = ((share > 0.05F) & (share < least_shares)) ? share : least_shares;
  }
  const float least_share = -largest_lane(-least_shares);
  rounding_error_ =
      (std::sqrt(n) + std::sqrt(design_->rows())) / (2 * kUnit * std::sqrt(least_share));
}

template <typename Real>
double Subdesign::approximate_correlations(const VectorOf<Real>& direction,
                                           std::vector<float>& out) {
  if (multipliers_.empty()) approximate_scales();
  out.resize(multipliers_.size());
  if (!entries_.empty()) {
    const double scale = RoundedColumns::kUnit / std::sqrt(static_cast<double>(rows()));
    for (Index i = 0; i < rows(); ++i) entries_[rows_[i]] = rounded_entry(scale * direction[i]);
    design_->rounded().multiply(entries_, out.data());
  }
  for (std::size_t j = 0; j < out.size(); j += kFloatLanes)
    store(&out[j], load(&out[j]) * load(&multipliers_[j]));
  return rounding_error_;
}

template double Subdesign::approximate_correlations(const Vector&, std::vector<float>&);
template double Subdesign::approximate_correlations(const VectorOf<float>&, std::vector<float>&);

std::vector<Subdesign> worker_subdesigns(const Design& design) {
  std::vector<Subdesign> subdesigns;
  subdesigns.reserve(worker_count());
  for (int worker = 0; worker < worker_count(); ++worker) subdesigns.emplace_back(design);
  return subdesigns;
}

}  // namespace hdsim
