#pragma once

#include <vector>

#include "methods/core/seed.h"
#include "methods/data/response.h"

namespace hdsim {

/// What splits and folds deal out. A unit is one row, or several that must stay together.
class Units {
 public:
  /// Each of these rows is a unit.
  explicit Units(Indices rows);
  /// Each row of the data is a unit.
  explicit Units(const Dataset& data);
  /// Row rows[i] belongs to the unit unit_of[i]. The units are numbered from 0, with no gaps.
  Units(Indices rows, Indices unit_of);

  [[nodiscard]] Index count() const { return count_; }
  [[nodiscard]] const Indices& rows() const { return rows_; }
  /// The unit of rows()[i].
  [[nodiscard]] Index unit_at(Index i) const { return unit_of_[i]; }

 private:
  Indices rows_;
  Indices unit_of_;
  Index count_;
};

struct Split {
  Indices estimation_rows{};  ///< Distinct, and in the order of the units' rows.
  Vector counts{};            ///< How often each of those was drawn.
  Indices selection_rows{};   ///< Those never drawn.
};

/// Draws `drawn` units for estimation.
Split draw_split(const Units& units, Index drawn, bool with_replacement, Seed seed);

/// Throws InputError if either part, or the rarer class, is too small for a fit.
void validate_split(const Dataset& data, Index drawn);

struct Fold {
  Indices training{};
  Indices held_out{};
};

/// Deals the units into folds, each class of a binary response evenly. The response covers all rows
/// of the design; an empty one has no classes. There are fewer folds than asked if there are fewer
/// units, or fewer of the rarer class. Throws InputError if that leaves fewer than three.
std::vector<Fold> make_folds(const Units& units, const Response& response, Index count, Seed seed);

}  // namespace hdsim
