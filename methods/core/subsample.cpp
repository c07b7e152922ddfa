#include "methods/core/subsample.h"

#include <array>
#include <cmath>

#include "methods/core/kernels.h"
#include "methods/core/ordering.h"
#include "methods/core/parallel.h"

namespace hdsim {
namespace {

constexpr Index kColumnsPerBlock = 32;
constexpr Index kTilePacks = Design::kTileWidth / kFloatLanes;
// Past this many rows, single-precision sums could err by more than the screen allows.
constexpr Index kMostApproximatedRows = 20000;

}  // namespace

Subsample::Subsample(const Design& design) : Subsample(design, first_indices(design.rows())) {}

Subsample::Subsample(const Design& design, const Indices& rows)
    : design_(&design), scalings_(design.columns()) {
  select(rows);
}

void Subsample::select(const Indices& rows) {
  rows_ = rows;
  ones_ = pad(Vector::Ones(std::ssize(rows)));
  columns_.assign(columns(), nullptr);
  copied_ = 0;
  multipliers_.clear();
}

Vector Subsample::rows_of(const Vector& values) const {
  return values.size() == 0 ? Vector() : Vector(values(rows_));
}

const double* Subsample::copy_out(Index j) {
  const Index block = copied_ / kColumnsPerBlock;
  if (block == std::ssize(storage_))
    storage_.emplace_back(kColumnsPerBlock * padded(design_->rows()));
  auto target = storage_[block].segment(copied_ % kColumnsPerBlock * length(), length());
  ++copied_;
  const double* source = design_->x().col(j).data();
  for (Index i = 0; i < rows(); ++i) target[i] = source[rows_[i]];
  target.tail(length() - rows()).setZero();
  scalings_[j] = standardise(target.head(rows()));
  return columns_[j] = target.data();
}

void Subsample::approximate_scales() {
  const auto n = static_cast<float>(rows());
  multipliers_.assign(design_->tile_count() * Design::kTileWidth,
                      rows() > kMostApproximatedRows ? -1 : 1 / n);
  if (rows() == design_->rows() || rows() > kMostApproximatedRows) return;
  constexpr Index kPacks = kTilePacks / 2;
  constexpr Index kWidth = kPacks * kFloatLanes;
  for (Index first = 0; first < std::ssize(multipliers_); first += kWidth) {
    const float* tile = design_->tile(first / Design::kTileWidth) + first % Design::kTileWidth;
    std::array<FloatPack, kPacks> sums{};
    std::array<FloatPack, kPacks> squares{};
    for (const Index row : rows_) {
      for (Index k = 0; k < kPacks; ++k) {
        const FloatPack values = load(tile + row * Design::kTileWidth + k * kFloatLanes);
        sums[k] += values;
        squares[k] += values * values;
      }
    }
    for (Index k = 0; k < kPacks; ++k) {
      const FloatPack spread = squares[k] - sums[k] * sums[k] / n;
      // A column that is nearly constant here has lost its digits to cancellation.
      store(&multipliers_[first + k * kFloatLanes],
            spread > 0.05F * squares[k] ? spread * n : FloatPack{});
    }
  }
  for (float& value : multipliers_) value = value > 0 ? 1 / std::sqrt(value) : -1;
}

void Subsample::approximate_correlations(const std::vector<float>& direction,
                                         std::vector<float>& out) {
  if (multipliers_.empty()) approximate_scales();
  out.resize(multipliers_.size());
  for (Index number = 0; number < design_->tile_count(); ++number) {
    const float* tile = design_->tile(number);
    std::array<FloatPack, kTilePacks> sums{};
    for (Index i = 0; i < rows(); ++i) {
      const float* row = tile + rows_[i] * Design::kTileWidth;
      for (Index k = 0; k < kTilePacks; ++k) sums[k] += load(row + k * kFloatLanes) * direction[i];
    }
    for (Index k = 0; k < kTilePacks; ++k) {
      const Index first = number * Design::kTileWidth + k * kFloatLanes;
      const FloatPack multiplier = load(&multipliers_[first]);
      const FloatPack size = sums[k] < 0 ? -sums[k] : sums[k];
      store(&out[first], multiplier < 0 ? FloatPack{} + 1e30F : size * multiplier);
    }
  }
}

std::vector<Subsample> worker_subsamples(const Design& design) {
  std::vector<Subsample> subsamples;
  subsamples.reserve(worker_count());
  for (int worker = 0; worker < worker_count(); ++worker) subsamples.emplace_back(design);
  return subsamples;
}

}  // namespace hdsim
