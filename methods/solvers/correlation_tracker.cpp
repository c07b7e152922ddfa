#include "methods/solvers/correlation_tracker.h"

#include <cmath>

#include "methods/kernels/kernels.h"
#include "methods/solvers/violation_search.h"

namespace hdsim {
namespace {

class ResidualTracker final : public CorrelationTracker {
 public:
  ResidualTracker(Subdesign& subdesign, const PenalisedProblem& problem, Vector y)
      : subdesign_(&subdesign),
        search_(subdesign, problem),
        inverse_n_(1 / static_cast<double>(subdesign.rows())) {
    state_ = std::move(y);
    change_.setZero(state_.size());
  }

  double largest(const PenalisedProblem& problem) override {
    return search_.largest_ratio(state_, problem);
  }

  void set_visible(Index column, bool visible) override {
    search_.show(column, visible ? 1 : kInfinity);
  }

  void cross(Index column, const Indices&, double* out) override {
    dots(active_, image(column), state_.size(), inverse_n_, out);
  }

  void look_ahead(double stretch, double bound, std::vector<Candidate>& candidates) override {
    ahead_ = state_ - stretch * change_;
    search_.run(ahead_, bound);
    const std::span<const double> correlations = search_.correlate(ahead_);
    for (std::size_t k = 0; k < correlations.size(); ++k) {
      if (std::abs(correlations[k]) < bound) continue;
      const Index column = search_.suspects()[k];
      candidates.push_back({column, correlations[k],
                            dot(image(column), change_.data(), change_.size()) * inverse_n_});
    }
  }

 private:
  const double* image(Index column) override { return subdesign_->column(column); }

  Subdesign* subdesign_;
  ViolationSearch search_;
  double inverse_n_;
  Vector ahead_;
};

class GramTracker final : public CorrelationTracker {
 public:
  GramTracker(Subdesign& subdesign, const PenalisedProblem& problem, const Vector& y, Index own)
      : gram_(&subdesign.gram()),
        barriers_(Vector::Constant(gram_->rows(), kInfinity)),
        size_(y.norm() / std::sqrt(static_cast<double>(subdesign.rows()))) {
    state_ = change_ = Vector::Zero(gram_->rows());
    for (Index j = 0; j < subdesign.columns(); ++j)
      set_visible(j, std::isfinite(problem.factor(j)) && !subdesign.design().constant(j));
    if (own >= 0) {
      state_ = size_ * gram_->col(own);
      return;
    }
    std::vector<const double*> columns(subdesign.columns());
    for (Index j = 0; j < subdesign.columns(); ++j) columns[j] = subdesign.column(j);
    dots(columns, y.data(), y.size(), 1 / static_cast<double>(subdesign.rows()), state_.data());
  }

  double largest(const PenalisedProblem&) override {
    const double found = (state_.cwiseAbs() - barriers_).maxCoeff();
    return found > 1e-13 * size_ ? found : 0;
  }

  void set_visible(Index column, bool visible) override {
    barriers_[column] = visible ? 0 : kInfinity;
  }

  void cross(Index column, const Indices& active, double* out) override {
    const double* correlations = image(column);
    for (const Index j : active) *out++ = correlations[j];
  }

  void look_ahead(double stretch, double bound, std::vector<Candidate>& candidates) override {
    const double* now = state_.data();
    const double* falls = change_.data();
    const double* barriers = barriers_.data();
    for_each_lane_where<double>(
        state_.size(),
        [&](Index j) {
          const Pack ahead = load(now + j) - stretch * load(falls + j);
          const Pack limit = bound + load(barriers + j);
          return (ahead >= limit) | (-ahead >= limit);
        },
        [&](Index j) {
          candidates.push_back({j, now[j] - stretch * falls[j], falls[j]});
        });
  }

 private:
  const double* image(Index column) override { return gram_->col(column).data(); }

  const Matrix* gram_;
  Vector barriers_;  // Infinite for a hidden column, and otherwise zero.
  double size_;
};

}  // namespace

std::unique_ptr<CorrelationTracker> CorrelationTracker::make(Subdesign& subdesign,
                                                             const PenalisedProblem& problem,
                                                             Vector y, Index own) {
  if (subdesign.gram().size() > 0) return std::make_unique<GramTracker>(subdesign, problem, y, own);
  return std::make_unique<ResidualTracker>(subdesign, problem, std::move(y));
}

void CorrelationTracker::set_direction(const double* direction) {
  combine(active_, direction, change_.size(), change_.data());
}

}  // namespace hdsim
