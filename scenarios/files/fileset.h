#pragma once

#include <string>

#include "scenarios/files/data_file_options.h"

namespace hdsim {

/// Whether the path names a PLINK 1 fileset, by its .bed file.
bool is_fileset(const std::string& path);

/// The SNPs come first, and stay packed. Any columns of the samples that methods name follow them.
/// A sample that lacks one of those, or the response, is left out, as it is in PLINK.
DataFile read_fileset(const std::string& path, DataFileOptions options);

}  // namespace hdsim
