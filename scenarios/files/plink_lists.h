#pragma once

// The text files of a PLINK 1 fileset, and the tables of phenotypes that go with it.

#include <string>
#include <string_view>
#include <vector>

#include "scenarios/files/data_file_options.h"
#include "scenarios/files/raw_table.h"

namespace hdsim {

struct Variants {
  std::vector<std::string> names{};
  Loci loci{};
};

/// A SNP without a name is called by its place, as in "7:1234".
Variants parse_bim(std::string_view text, const std::string& source);

struct Samples {
  /// Has the columns SEX and PHENOTYPE, and a name for each row.
  RawTable table{};
  /// The family's identifier and the sample's, which together tell it from every other.
  std::vector<std::string> keys{};
};

Samples parse_fam(std::string_view text, const std::string& source);

/// Reads a table of samples, and puts its rows in the order of `samples`. A sample that it lacks
/// has missing cells. PLINK's own files may have no header, and their columns are then `stem` and a
/// number.
RawTable table_for_samples(const Samples& samples, std::string text, const std::string& source,
                           std::string_view stem, const DataFileOptions& options,
                           std::vector<std::string>& notes);

/// Whether each SNP lies in one of the regions. With none, all do.
std::vector<bool> in_regions(const Loci& loci, const std::vector<std::string>& regions);

}  // namespace hdsim
