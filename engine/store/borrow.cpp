#include "engine/store/borrow.h"

#include <algorithm>
#include <map>

#include "support/base/ordering.h"

namespace hdsim {

Index borrow_fits(const Store& source, Store& target, const std::vector<std::string>& except) {
  std::map<std::string, Provenance> offered;
  for (const CellOutline& cell : source.outline().cells) {
    for (const Series& series : cell.series) offered[series.key] = series.provenance;
  }
  Index count = 0;
  for (const CellOutline& cell : target.outline().cells) {
    for (const Series& series : cell.series) {
      const auto found = offered.find(series.key);
      if (found == offered.end() || contains(except, series.label)) continue;
      const Provenance& other = found->second;
      if (other.revision != series.provenance.revision || other.files != series.provenance.files ||
          other.column_names != series.provenance.column_names)
        continue;
      const Indices present = target.finished(series.key, cell.replicates);
      std::vector<StoredOutcome> batch;
      for (const Index replicate : source.succeeded(series.key, cell.replicates)) {
        if (std::ranges::binary_search(present, replicate)) continue;
        batch.push_back(source.find(series.key, replicate).value_or(StoredOutcome()));
      }
      count += std::ssize(batch);
      target.append(batch);
    }
  }
  return count;
}

}  // namespace hdsim
