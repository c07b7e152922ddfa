#pragma once

#include <string_view>

namespace hdsim {

/// The vector instructions that the methods use, such as "AVX2". A portable build has a library for
/// each, and the one that suits the processor is loaded when the program starts.
std::string_view instruction_set();

}  // namespace hdsim
