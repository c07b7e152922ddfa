#pragma once

// The calls of a PLINK 1 .bed file, which take two bits each.

#include <array>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "methods/data/columns.h"

namespace hdsim {

/// The bytes of a .bed file, which stay where they are.
class Bed {
 public:
  /// Throws InputError unless the bytes hold this many samples of this many SNPs, one SNP after
  /// another. `owner` keeps them alive.
  Bed(std::string_view bytes, Index samples, Index snps, const std::string& source,
      std::shared_ptr<const void> owner = {});

  /// Maps the file into memory.
  static Bed open(const std::string& path, Index samples, Index snps);

  /// 0 is two copies of the first allele, 1 a missing call, 2 one copy and 3 none.
  [[nodiscard]] unsigned code(Index snp, Index sample) const {
    return static_cast<unsigned char>(calls_[snp * stride_ + sample / 4]) >> (2 * (sample % 4)) &
           3U;
  }

 private:
  std::shared_ptr<const void> owner_;
  std::string_view calls_;
  Index stride_;
};

/// One SNP's calls among some samples.
struct CallCounts {
  CallCounts(const Bed& bed, Index snp, const Indices& samples);

  /// The mean number of copies of the first allele, or 0 if no sample was called.
  double mean = 0;
  Index missing = 0;
};

/// These SNPs of these samples, as counts of the first allele. A missing call is its SNP's entry of
/// `means`.
SharedColumns packed_genotypes(Bed bed, Indices samples, Indices snps, std::vector<double> means);

}  // namespace hdsim
