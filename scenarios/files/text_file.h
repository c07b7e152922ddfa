#pragma once

#include <string>
#include <vector>

#include "support/system/limits.h"

namespace hdsim {

/// A file, or standard input for "-", decompressed if it is gzip and decoded to UTF-8.
std::string read_text_file(const std::string& path, std::vector<std::string>& notes,
                           Index most_bytes = kMostFileBytes);

/// UTF-8 from UTF-8, UTF-16, UTF-32 or Windows-1252, without a byte-order mark. Recognises the
/// binary formats that people mistake for text, and says how to export them.
std::string decode_text(std::string bytes, const std::string& source,
                        std::vector<std::string>& notes);

}  // namespace hdsim
