#include "methods/solvers/firth.h"

#include "methods/kernels/kernels.h"

namespace hdsim {

void add_firth_observations(RegressionSample& sample, const Indices& columns, int rounds) {
  const Index n = std::ssize(sample.rows);
  const Matrix model = sample.model_matrix(columns);
  const Eigen::ArrayXd observed = sample.y.head(n);
  const auto add = [&](const Eigen::ArrayXd& leverage) {
    sample.weights.head(n) = 1 + leverage;
    sample.y.head(n) = (observed + leverage / 2) / (1 + leverage);
  };
  add(Eigen::ArrayXd::Constant(n, static_cast<double>(model.cols()) / static_cast<double>(n)));
  for (int round = 0; round < rounds; ++round) {
    const GlmFit fit = fit_glm(sample, model);
    if (fit.failed) return;
    Matrix orthonormal = Matrix::Zero(n, std::ssize(fit.basis));
    add_outer_product(model(Eigen::seqN(0, n), fit.basis), fit.information.lower(), orthonormal);
    add(fit.variance.head(n).array() * orthonormal.rowwise().squaredNorm().array());
  }
}

}  // namespace hdsim
