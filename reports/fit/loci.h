#pragma once

#include "methods/core/result.h"
#include "scenarios/files/data_file_options.h"

namespace hdsim {

/// The extras that place each SNP. The first is a place among the chromosomes' names.
inline constexpr const char* kChromosome = "chromosome";
inline constexpr const char* kPosition = "position";

/// Adds nothing if there are no loci.
void add_loci(const Loci& loci, Result& result);

}  // namespace hdsim
