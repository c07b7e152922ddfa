#include "reports/fit/loci.h"

namespace hdsim {

void add_loci(const Loci& loci, Result& result) {
  if (loci.position.empty()) return;
  const auto by_row = [&](const std::vector<double>& of_snps) {
    std::vector<double> values;
    for (const Term& term : result.terms())
      values.push_back(term.kind == TermKind::column && term.first < std::ssize(of_snps)
                           ? of_snps[term.first]
                           : kMissing);
    return values;
  };
  result.set_extra({kChromosome, Extra::Of::term, by_row(loci.chromosome), loci.chromosomes});
  result.set_extra({kPosition, Extra::Of::term, by_row(loci.position)});
}

}  // namespace hdsim
