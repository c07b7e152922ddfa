#pragma once

// A swept option of a method is no setting to average over. Each of its values makes a variant.

#include <string>
#include <vector>

#include "engine/measures/summary.h"
#include "reports/study/wording.h"

namespace hdsim {

/// Whether a swept key is an option of methods, and not a key of the data.
bool is_tuning_key(const std::string& key);

/// The swept options of methods whose values make a difference to the method with this label.
Indices tuning_keys_of(const Outline& outline, const std::string& label);

/// Such as " (λ = 0.1)", from the cell's values of these keys. Empty if there are none.
std::string variant_words(const Wording& words, const Outline& outline, const CellOutline& cell,
                          const Indices& keys);

/// The outline with one cell for all those that differ only in options of methods. That cell has
/// each variant as a method of its own, and each other method once.
Outline with_variants(const Summary& summary);

}  // namespace hdsim
