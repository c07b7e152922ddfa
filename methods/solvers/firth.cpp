#include "methods/solvers/firth.h"

#include "methods/kernels/kernels.h"

namespace hdsim {

void add_firth_observations(Regression& regression, const Indices& columns, double share) {
  // The leverages hardly move after that.
  constexpr int kRounds = 2;
  const Index n = std::ssize(regression.rows);
  const Matrix model = regression.model_matrix(columns);
  const Vector observed = regression.response.y();
  const auto add = [&](const Eigen::ArrayXd& leverage) {
    regression.response.set_pseudo_observations(observed, share * leverage);
  };
  add(Eigen::ArrayXd::Constant(n, static_cast<double>(model.cols()) / static_cast<double>(n)));
  for (int round = 0; round < kRounds; ++round) {
    const GlmFit fit = fit_glm(regression, model);
    if (fit.failed) return;
    Matrix orthonormal = Matrix::Zero(n, std::ssize(fit.basis));
    add_outer_product(model(Eigen::seqN(0, n), fit.basis), fit.information.lower(), orthonormal);
    add(fit.variance.head(n).array() * orthonormal.rowwise().squaredNorm().array());
  }
}

}  // namespace hdsim
