#pragma once

#include <vector>

#include "reports/formats/document.h"
#include "reports/study/headline.h"

namespace hdsim {

/// A table of measures as journals set it, without each number's error, and with a swept key or the
/// methods across the page under each measure. The most readable comes first. `frame` has their
/// caption and name.
std::vector<Table> print_forms(const Summary& summary, const std::vector<Headline>& shown,
                               const Table& frame);

}  // namespace hdsim
