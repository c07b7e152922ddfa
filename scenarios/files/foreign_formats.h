#pragma once

#include <string>
#include <string_view>

namespace hdsim {

/// Throws InputError, with the format's name and how to export it, if a file that starts with
/// these bytes is not delimited text.
void refuse_foreign_format(std::string_view start, const std::string& source);

}  // namespace hdsim
