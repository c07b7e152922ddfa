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
  /// Each of the data's clusters is a unit, or each row if there are none.
  explicit Units(const Dataset& data);
  /// Row rows[i] belongs to the unit unit_of[i]. The units are numbered from 0, with no gaps.
  Units(Indices rows, Indices unit_of);

  /// The clusters among these rows. `labels` covers all rows; if it is empty, each row is a unit.
  static Units of_clusters(Indices rows, const Indices& labels);

  /// Whether the units are clusters, and some have several rows.
  [[nodiscard]] bool clustered() const { return clustered_; }
  [[nodiscard]] Index count() const { return count_; }
  [[nodiscard]] const Indices& rows() const { return rows_; }
  /// The unit of rows()[i].
  [[nodiscard]] Index unit_at(Index i) const { return unit_of_[i]; }

 private:
  Indices rows_;
  Indices unit_of_;
  Index count_;
  bool clustered_ = false;
};

struct Split {
  Indices estimation_rows{};  ///< Distinct, and in the order of the units' rows.
  Vector counts{};            ///< How often each of those was drawn.
  Indices selection_rows{};   ///< Those never drawn.
  Vector unit_counts{};       ///< How often each unit was drawn.
};

/// Draws `drawn` units for estimation.
Split draw_split(const Units& units, Index drawn, bool with_replacement, Seed seed);

/// Throws InputError if either part, the rarer class or the number of events is too small for a
/// fit. `drawn` counts units.
void validate_split(const Dataset& data, Index drawn);

struct Fold {
  Indices training{};
  Indices held_out{};
};

/// How many folds the units can fill, so that each has a unit of each class, or an event.
Index most_folds(const Units& units, const Response& response);

/// Deals the units into folds, each class of a binary response evenly. The response covers all rows
/// of the design; an empty one has no classes. There are fewer folds than asked if there are fewer
/// units, or fewer of the rarer class. Throws InputError if that leaves fewer than three.
/// Events are dealt like a class. Clusters go largest first, each to the fold that has least.
std::vector<Fold> make_folds(const Units& units, const Response& response, Index count, Seed seed);

}  // namespace hdsim
