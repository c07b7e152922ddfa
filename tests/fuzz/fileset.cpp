// The .fam, .bim, table of phenotypes, region and .bed of a fileset, with a form feed between each
// two.

#include <array>
#include <cstdlib>

#include "scenarios/files/packed_genotypes.h"
#include "scenarios/files/plink_lists.h"
#include "support/base/errors.h"
#include "support/base/ordering.h"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace hdsim;
  std::string_view rest(bytes, size);
  std::array<std::string, 4> texts;
  for (std::string& text : texts) {
    text = rest.substr(0, rest.find('\f'));
    rest.remove_prefix(std::min(text.size() + 1, rest.size()));
  }
  try {
    const Samples samples = parse_fam(texts[0], "fam");
    const Variants variants = parse_bim(texts[1], "bim");
    const Indices rows = first_indices(std::ssize(samples.keys));
    const Bed bed(rest, std::ssize(rows), std::ssize(variants.names), "bed");
    for (Index snp = 0; snp < std::ssize(variants.names); ++snp) {
      const double mean = CallCounts(bed, snp, rows).mean;
      if (std::abs(packed_genotypes(bed, rows, {snp}, {mean})->column(0).mean() - mean) > 1e-9)
        std::abort();
    }
    std::vector<std::string> notes;
    if (table_for_samples(samples, texts[2], "table", "PHENO", {}, notes).values.rows() !=
        std::ssize(rows))
      std::abort();
    in_regions(variants.loci, {texts[3]});
  } catch (const InputError&) {
    // A refusal is a right answer.
  }
  return 0;
}
