#include "methods/loco/path_distance.h"

#include <algorithm>

#include "methods/loco/path_integral.h"

namespace hdsim {
namespace {

constexpr int kKnotsBetweenLooks = 12;

/// Few columns are ever active; each gets a slot, in order of appearance.
class Slots {
 public:
  explicit Slots(Index columns) : slots_(columns, -1) {}

  Index of(Index column) {
    int& slot = slots_[column];
    return slot >= 0 ? slot : slot = used_++;
  }
  [[nodiscard]] Index length() const { return padded(used_); }

 private:
  std::vector<int> slots_;
  int used_ = 0;
};

/// Reads a path by slot, at falling penalties. It is zero above its first knot.
class PathReader {
 public:
  PathReader(const SparseFit* above, Knots& knots, Slots& slots, Index columns)
      : knots_(&knots), slots_(&slots), upper_(Vector::Zero(padded(columns))), lower_(upper_) {
    if (above != nullptr) {
      upper_lambda_ = above->lambda;
      spread(*above, upper_);
    }
    spread(*knots.fit(), lower_);
  }

  /// Passes the knots at or above `lambda`.
  void reach(double lambda) {
    while (next_knot() >= lambda) {
      upper_lambda_ = next_knot();
      upper_.swap(lower_);
      knots_->advance();
      if (knots_->fit() != nullptr) spread(*knots_->fit(), lower_);
    }
  }

  /// The highest knot not yet passed, or -1.
  [[nodiscard]] double next_knot() const {
    return knots_->fit() != nullptr ? knots_->fit()->lambda : -1;
  }

  void add_errors(Vector& sums) {
    const std::vector<double>& errors = knots_->errors();
    for (std::size_t k = 0; k < errors.size() && knots_->fit() != nullptr; ++k)
      sums[slots_->of(knots_->fit()->columns[k])] += errors[k];
  }

  /// The path at the penalty last reached.
  [[nodiscard]] auto at(double lambda) const {
    const bool between = next_knot() >= 0 && upper_lambda_ < kInfinity;
    const double share = between ? (upper_lambda_ - lambda) / (upper_lambda_ - next_knot()) : 0;
    return (1 - share) * upper_.head(slots_->length()) + share * lower_.head(slots_->length());
  }

 private:
  void spread(const SparseFit& fit, Vector& values) {
    values.head(slots_->length()).setZero();
    for (std::size_t k = 0; k < fit.columns.size(); ++k)
      values[slots_->of(fit.columns[k])] = fit.values[k];
  }

  Knots* knots_;
  Slots* slots_;
  double upper_lambda_ = kInfinity;
  Vector upper_, lower_;
};

}  // namespace

PathDistance path_distance(const SparseFit* above, Knots& full, Knots& other,
                           const std::vector<PathNorm>& norms, Index columns,
                           const std::function<bool(const PathDistance&)>& enough) {
  const bool drafted = full.accuracy() == Accuracy::draft;
  Slots slots(columns);
  PathReader first(above, full, slots, columns);
  PathReader second(nullptr, other, slots, columns);
  PathIntegral integral(norms, padded(columns));
  PathIntegral error_integral(norms, drafted ? padded(columns) : 0);
  Vector difference = Vector::Zero(padded(columns));
  double lambda = second.next_knot();
  for (int knots = 1; lambda >= 0; ++knots) {
    if (drafted) {
      // Drafts share one grid, so both are about to pass a knot at this penalty.
      difference.head(slots.length()).setZero();
      first.add_errors(difference);
      second.add_errors(difference);
      error_integral.add(lambda, difference.head(slots.length()));
    }
    first.reach(lambda);
    second.reach(lambda);
    difference.head(slots.length()) = first.at(lambda) - second.at(lambda);
    integral.add(lambda, difference.head(slots.length()));
    if (enough && knots % kKnotsBetweenLooks == 0 &&
        enough({integral.values(), error_integral.values()}))
      break;
    lambda = std::max(first.next_knot(), second.next_knot());
  }
  return {integral.values(), error_integral.values()};
}

std::vector<double> path_distance(const Path& full, const Path& other,
                                  const std::vector<PathNorm>& norms, Index columns) {
  StoredKnots first(full);
  StoredKnots second(other);
  return path_distance(nullptr, first, second, norms, columns).values;
}

}  // namespace hdsim
