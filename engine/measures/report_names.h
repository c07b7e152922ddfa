#pragma once

#include "engine/store/outline.h"

namespace hdsim {

/// The methods' labels, in the study's order.
std::vector<std::string> method_labels(const Outline& outline);

/// Whether a swept value is one of these, where 1 and 1.0 are the same.
bool is_among(const std::string& value, const std::vector<std::string>& values);

/// Throws InputError if the [report] table names a measure, method, setting or swept key that the
/// study lacks, or would show two of them alike.
void validate_report_names(const Outline& outline);

}  // namespace hdsim
