#pragma once

// The nodewise residuals that a method asks for, and the corrections that they give.

#include <string>

#include "methods/debiasing/debiasing.h"
#include "methods/debiasing/initial_lasso.h"

namespace hdsim {

struct NodewiseFit {
  Matrix residuals{};
  double lambda = 0;

  [[nodiscard]] std::string note() const;
};

/// `design` is the working model's, and `lasso` the fit at which that was made.
NodewiseFit fit_nodewise(const Dataset& data, const Design& design, const Indices& nodes,
                         const SparseFit& lasso, const DebiasingOptions& options, Seed seed);

Flags projection_flags(const Design& design, Index column, const Vector& nodewise_residual);

/// What a sandwich standard error is multiplied by, for the divisor that the options ask for.
double sandwich_factor(const DebiasingOptions& options, Index rows, const SparseFit& lasso);

/// On the original scale, a node's estimate is its `lasso` plus its `directions` times the
/// residual.
struct Corrections {
  Corrections(const Dataset& data, const InitialLasso& initial, const Indices& nodes,
              const DebiasingOptions& options, Seed seed);

  Vector lasso;
  /// One column for each node. It is NaN where the node is flagged.
  Matrix directions;
  std::vector<Flags> flags;
  std::string note;
};

}  // namespace hdsim
