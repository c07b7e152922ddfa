#include "methods/loco/reparametrisation.h"

#include "support/base/require.h"

namespace hdsim {

// Each step swaps a pivot's coefficient for one equation's left side. Substituting it changes the
// other columns, and the later equations, by the same column operation.
Reparametrisation reparametrise(const SharedColumns& x, const Hypothesis& hypothesis) {
  Reparametrisation result;
  std::map<Index, Vector> changed;
  for (const Index j : hypothesis.columns) changed[j] = x->column(j);
  Matrix contrasts = hypothesis.contrasts;
  Vector unused = Vector::Ones(contrasts.cols());
  for (Index r = 0; r < contrasts.rows(); ++r) {
    Index pivot = 0;
    const double size =
        contrasts.row(r).transpose().cwiseAbs().cwiseProduct(unused).maxCoeff(&pivot);
    require(size > 0, "hypothesis '{}': an equation repeats or contradicts the others",
            hypothesis.label);
    unused[pivot] = 0;
    result.pivots.push_back(hypothesis.columns[pivot]);
    Vector& pivot_column = changed[hypothesis.columns[pivot]];
    const double coefficient = contrasts(r, pivot);
    pivot_column /= coefficient;
    contrasts.col(pivot) /= coefficient;
    for (Index k = 0; k < contrasts.cols(); ++k) {
      const double factor = contrasts(r, k);
      if (k == pivot || factor == 0) continue;
      changed[hypothesis.columns[k]] -= factor * pivot_column;
      contrasts.col(k) -= factor * contrasts.col(pivot);
    }
  }
  result.x = with_replaced(x, std::move(changed));
  return result;
}

}  // namespace hdsim
