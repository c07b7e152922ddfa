#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace hdsim {

/// Hands over a file, or standard input for "-", piece by piece, decompressed if it is gzip.
/// Throws InputError if the gzip data are damaged, or are followed by anything else.
void read_pieces(const std::string& path, const std::function<void(std::string_view)>& take);

}  // namespace hdsim
