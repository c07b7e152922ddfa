#pragma once

#include "engine/measures/summary.h"

namespace hdsim {

/// The outline, with these changes to the study's title and [report] table. Throws InputError for
/// any other key.
Outline restyled_outline(Outline outline, const std::vector<std::pair<std::string, Value>>& style);

/// The summary, with these changes to the study's title and [report] table. The store is not
/// changed. Throws InputError for any other key, and for a name that the results lack.
Summary restyled_summary(const Store& store,
                         const std::vector<std::pair<std::string, Value>>& style);

}  // namespace hdsim
