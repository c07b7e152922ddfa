#pragma once

// Paths that are computed only as far as they are read (Cao 2020, sections 1.2 and 2.2).

#include <memory>
#include <vector>

#include "methods/solvers/path_solver.h"

namespace hdsim {

enum class Accuracy {
  full,
  draft,  ///< Single precision and a rough tolerance, with estimates of the error.
};

/// A cursor over a path's knots, from the largest penalty down.
class Knots {
 public:
  Knots() = default;
  Knots(const Knots&) = delete;
  Knots& operator=(const Knots&) = delete;
  Knots(Knots&&) = delete;
  Knots& operator=(Knots&&) = delete;
  virtual ~Knots() = default;

  /// The present knot, or null once past the last.
  [[nodiscard]] const SparseFit* fit() const { return fit_; }
  /// For a draft, how far each of the present knot's values may be out. Otherwise empty.
  [[nodiscard]] const std::vector<double>& errors() const { return errors_; }

  [[nodiscard]] virtual Accuracy accuracy() const { return Accuracy::full; }

  virtual void advance() = 0;

  /// Whether any of these columns is, or in a draft may be, non-zero at the present knot.
  virtual bool holds_any(const Indices& columns);

 protected:
  const SparseFit* fit_ = nullptr;
  std::vector<double> errors_;
};

class StoredKnots final : public Knots {
 public:
  explicit StoredKnots(const Path& path) : end_(path.data() + path.size()) { fit_ = path.data(); }
  void advance() override { fit_ = fit_ + 1 == end_ ? nullptr : fit_ + 1; }

 private:
  const SparseFit* end_;
};

struct KnotOptions {
  /// A point of the path, to be its first knot.
  const SparseFit* start = nullptr;
  /// The grid's largest penalty, in place of the problem's own.
  double top = kMissing;
  Accuracy accuracy = Accuracy::full;
};

/// Whether the path is piecewise linear, as the Gaussian lasso's is.
bool has_exact_path(const PenalisedProblem& problem);

/// The exact knots down to 0, or else 100 log-spaced penalties down to 0.001 of the first (0.01 for
/// survival times). A draft throws FitError where it cannot be trusted.
std::unique_ptr<Knots> make_knots(Subdesign& subdesign, const PenalisedProblem& problem,
                                  const KnotOptions& options = {});

/// The whole path.
Path trace_path(Subdesign& subdesign, const PenalisedProblem& problem, double top = kMissing);

}  // namespace hdsim
