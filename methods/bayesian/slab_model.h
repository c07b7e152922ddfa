#pragma once

#include <vector>

#include "methods/bayesian/slab_columns.h"
#include "methods/core/random.h"
#include "methods/kernels/inverse_factor.h"

namespace hdsim {

/// A free column in the model has a normal coefficient whose variance is g times the noise's, and
/// log g is uniform between these limits.
struct SlabPrior {
  double least_g = 0;
  double most_g = 0;
  /// The noise's variance is 1. Otherwise its logarithm has a flat prior.
  bool known_noise = false;
  /// Of a forced column's coefficient; 0 is a flat prior.
  double forced_precision = 0;
};

/// The state of one chain: a weighted linear model with its coefficients integrated out. For every
/// column outside the model it keeps what that column would add, so that one Gibbs step can weigh
/// all of them at once, and swap a column for any that is correlated with it.
class SlabModel {
 public:
  SlabModel(const SlabColumns& columns, const SlabPrior& prior, const Indices& start);

  /// Both vectors are padded.
  void set_response(const Vector& y, const Vector& weights);
  /// Updates g, and then makes a fixed number of steps among the models.
  void sweep(Random& random);

  struct Draw {
    /// One for each member.
    Vector coefficients;
    double noise_sd;
  };
  [[nodiscard]] Draw draw(Random& random) const;
  /// Padded.
  [[nodiscard]] Vector predictor(const Vector& coefficients) const;

  /// The columns in the model, with the fixed ones first.
  [[nodiscard]] const Indices& members() const { return members_; }
  [[nodiscard]] double g() const { return g_; }

 private:
  struct Evidence {
    InverseFactor factor{};
    Vector mode{};
    double squares = 0;
    double logarithm = -kInfinity;
  };

  [[nodiscard]] Index size() const { return std::ssize(members_); }
  [[nodiscard]] Index free_size() const { return size() - columns_->fixed(); }
  [[nodiscard]] std::vector<const double*> member_products() const;
  [[nodiscard]] Evidence evidence_at(double g) const;
  [[nodiscard]] double log_prior_ratio(Index free_members) const;
  void compute_products(Index column, Vector& products) const;
  void restart_from(const Evidence& evidence);
  void step(Random& random);
  void weigh_without(Index position);
  Index choose(Index others, Random& random);
  double weigh_columns();
  void remove(Index position);
  void add(Index column);

  const SlabColumns* columns_;
  SlabPrior prior_;
  double df_;
  Index most_free_;
  double g_ = 1;
  Indices members_;
  Vector weights_;
  double y_squares_ = 0;
  // These are weighted products of every column: with y, with itself, and with each member.
  Vector with_y_, with_self_;
  std::vector<Vector> with_members_;
  // The members' posterior covariance, for noise of variance 1, and their posterior mean.
  Matrix covariance_;
  Vector mode_;

  /// What the members leave of each column's square, of its product with y, and of y's square. A
  /// member's own square is infinite here, which gives it no weight.
  struct Remainders {
    Vector squares{};
    Vector with_y{};
    double y_squares = 0;
  };
  Remainders left_;
  Remainders trial_;  // The same for the model that a step adds to.
  Vector scratch_, chances_;
};

}  // namespace hdsim
