#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "methods/core/matrix.h"
#include "methods/core/types.h"
#include "methods/data/columns.h"

namespace hdsim {

class DesignCache;

/// Predictors on their original scale, one row per observation. Graph methods ignore `y`.
struct Dataset {
  Matrix x{};
  Vector y{};
  Family family = Family::gaussian;
  std::vector<std::string> names{};
  /// A known part of the linear predictor, such as the log of an exposure. Empty means none.
  Vector offset{};
  /// Columns that are in every model, and are never penalised or screened out.
  Indices forced{};
  /// Set where many responses share this `x`, so that work on `x` alone is done once.
  std::shared_ptr<DesignCache> design_cache{};
  /// If set, the predictors come from this source, and `x` is not used.
  SharedColumns columns{};
  /// How much each row counts. Empty means that all count alike.
  Vector weights{};
  /// A label for each row, which dependent rows share. Empty means that all are independent.
  Indices clusters{};
  /// For the family cox, `y` is a time, and this is 1 where it ended in an event and 0 where it was
  /// censored.
  Vector events{};
  /// For that family, a label for each row. Rows that share one share a baseline hazard. Empty
  /// means all do.
  Indices strata{};
  Ties ties = Ties::efron;
  WeightKind weight_kind = WeightKind::sampling;

  [[nodiscard]] Index rows() const { return columns ? columns->rows() : x.rows(); }
  [[nodiscard]] Index column_count() const { return columns ? columns->count() : x.cols(); }
  /// The predictors, wherever they are held. These data must outlive the result.
  [[nodiscard]] SharedColumns predictors() const { return columns ? columns : view_of(x); }
  [[nodiscard]] Vector column(Index j) const;
  /// The same data, which borrow these predictors and copy only the rest.
  [[nodiscard]] Dataset view() const;
  /// The same data, with a copy of the predictors in `x`.
  [[nodiscard]] Dataset dense() const;
};

/// The parts of a Dataset that a method takes, of those that it need not.
struct Takes {
  bool weights = false;
  bool clusters = false;
  /// The method reads the predictors through `predictors()`, and so needs no dense `x`.
  bool columns = false;
};

inline constexpr Takes kWeightsAndClusters{.weights = true, .clusters = true};

/// Throws InputError, naming the part, if the data have one that `method` would ignore.
void require_taken(const Dataset& data, const Takes& takes, std::string_view method);

/// y less the offset, which is what the columns explain of a Gaussian response.
Vector response_less_offset(const Dataset& data);

/// x1, x2, ...
std::vector<std::string> default_names(Index columns);

/// Throws InputError unless the predictors are finite, named, and have at least three rows, or if
/// the data have a part that is not taken.
void validate_predictors(const Dataset& data, const Takes& takes = {});

/// Throws InputError if the family is cox, for a method that has no form for survival times.
void refuse_survival(const Dataset& data, std::string_view method);

/// Also requires a response that varies and suits the family. Survival times need an event.
void validate(const Dataset& data, const Takes& takes = {});

}  // namespace hdsim
