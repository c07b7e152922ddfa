#include "scenarios/generators/covariance.h"

#include <cmath>

#include <Eigen/Cholesky>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/core/dense_algebra.h"

namespace hdsim {
namespace {

void correlate_ar1(Eigen::Ref<Matrix> x, double rho) {
  const double innovation = std::sqrt(1 - rho * rho);
  for (Index j = 1; j < x.cols(); ++j) x.col(j) = rho * x.col(j - 1) + innovation * x.col(j);
}

// The symmetric square root stretches each row's mean, so a negative rho works too.
void correlate_evenly(Eigen::Ref<Matrix> x, double rho) {
  const double own = std::sqrt(1 - rho);
  const Vector shared =
      (std::sqrt(1 + static_cast<double>(x.cols() - 1) * rho) - own) * x.rowwise().mean();
  for (Index j = 0; j < x.cols(); ++j) x.col(j) = own * x.col(j) + shared;
}

void load_ar1(Eigen::Ref<Vector> weights, double rho) {
  for (Index j = weights.size() - 2; j >= 0; --j) weights[j] += rho * weights[j + 1];
  weights.tail(weights.size() - 1) *= std::sqrt(1 - rho * rho);
}

void load_evenly(Eigen::Ref<Vector> weights, double rho) {
  Matrix row = weights.transpose();
  correlate_evenly(row, rho);
  weights = row.transpose();
}

}  // namespace

Covariance::Covariance(const Matrix& sigma)
    : p_(sigma.cols()),
      root_(std::make_shared<const Matrix>(sigma.llt().matrixL())),
      key_("matrix " + content_key(sigma)) {}

Covariance::Covariance(Options& data, Index p, FileCache& files, TruthSeed& truth_seed) : p_(p) {
  enum class Kind { identity, ar1, compound_symmetry, block, file, factor, inverse, circulant };
  const Value* given = data.find("covariance");
  if (given == nullptr || given->plain() == "identity") return;
  Options table = *data.table("covariance");
  table.required("kind");
  const Kind kind = *table.choice<Kind>("kind", {{"identity", Kind::identity},
                                                 {"ar1", Kind::ar1},
                                                 {"compound-symmetry", Kind::compound_symmetry},
                                                 {"block", Kind::block},
                                                 {"file", Kind::file},
                                                 {"factor", Kind::factor},
                                                 {"inverse-toeplitz", Kind::inverse},
                                                 {"circulant", Kind::circulant}});
  if (kind == Kind::file) {
    const Matrix& sigma = files.matrix(table);
    if (sigma.cols() != p)
      table.fail("path", fmt::format("the matrix has {} columns, but p = {}", sigma.cols(), p));
    *this = Covariance(sigma);
  } else if (kind == Kind::block) {
    table.required("size");
    const Index size = *table.integer("size", 1, p);
    const auto within = table.choice<Pattern>(
        "within", {{"ar1", Pattern::ar1}, {"compound-symmetry", Pattern::compound_symmetry}});
    read_blocks(table, within.value_or(Pattern::ar1), size);
  } else if (kind == Kind::factor || kind == Kind::inverse || kind == Kind::circulant) {
    sparse_ = std::make_shared<const SparseRoot>(
        kind == Kind::factor    ? factor_root(table, p, truth_seed.use())
        : kind == Kind::inverse ? inverse_toeplitz_root(table, p)
                                : circulant_root(table, p));
    key_ = sparse_->key;
  } else if (kind == Kind::identity) {
    if (table.number("rho").value_or(0) != 0) table.fail("rho", "the identity has no correlation");
  } else {
    read_blocks(table, kind == Kind::ar1 ? Pattern::ar1 : Pattern::compound_symmetry, p);
  }
  table.finish();
}

void Covariance::read_blocks(Options& table, Pattern pattern, Index size) {
  table.required("rho");
  const std::vector<double> rhos = table.numbers("rho");
  const Index count = (p_ + size - 1) / size;
  if (rhos.size() != 1 && std::ssize(rhos) != count)
    table.fail("rho", fmt::format("give one value, or one for each of the {} blocks", count));
  const Range allowed = Range::open(
      pattern == Pattern::ar1 || size <= 2 ? -1 : -1 / static_cast<double>(size - 1), 1);
  for (Index k = 0; k < count; ++k) {
    const double rho = rhos[rhos.size() == 1 ? 0 : k];
    if (!allowed.holds(rho))
      table.fail("rho", fmt::format("the correlation is not positive definite; rho must be {}",
                                    allowed.words()));
    blocks_.push_back({pattern, std::min(size, p_ - k * size), rho});
  }
  const bool correlated =
      std::any_of(rhos.begin(), rhos.end(), [](double rho) { return rho != 0; });
  if (correlated)
    key_ = fmt::format("{} {} {}", pattern == Pattern::ar1 ? "ar1" : "even", size,
                       fmt::join(rhos, " "));
}

Matrix Covariance::draw(Index n, Random& random) const {
  Matrix x(n, sparse_ ? sparse_->sources : p_);
  for (double& value : x.reshaped()) value = random.normal();
  if (sparse_) return sparse_->mix(x);
  if (root_) {
    Matrix correlated = Matrix::Zero(n, p_);
    add_outer_product(x, *root_, correlated);
    return correlated;
  }
  Index first = 0;
  for (const auto& [pattern, size, rho] : blocks_) {
    (pattern == Pattern::ar1 ? correlate_ar1 : correlate_evenly)(x.middleCols(first, size), rho);
    first += size;
  }
  return x;
}

double Covariance::sd(Index column) const {
  if (sparse_) return sparse_->sd(column);
  return root_ ? root_->row(column).norm() : 1;
}

Vector Covariance::loadings(Vector weights) const {
  if (sparse_) return sparse_->loadings(weights);
  if (root_) return root_->transpose().lazyProduct(weights);
  Index first = 0;
  for (const auto& [pattern, size, rho] : blocks_) {
    (pattern == Pattern::ar1 ? load_ar1 : load_evenly)(weights.segment(first, size), rho);
    first += size;
  }
  return weights;
}

Covariance Covariance::among(const Indices& columns) const { return Covariance(matrix(columns)); }

Matrix Covariance::matrix(const Indices& columns) const {
  Matrix loaded(sparse_ ? sparse_->sources : p_, std::ssize(columns));
  for (Index k = 0; k < loaded.cols(); ++k) loaded.col(k) = loadings(Vector::Unit(p_, columns[k]));
  return loaded.transpose().lazyProduct(loaded);
}

}  // namespace hdsim
