#include "engine/merge.h"

#include <fmt/core.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/study_run.h"

namespace hdsim {

int merge_command(const MergeArguments& arguments) {
  constexpr std::size_t kMostGaps = 20;
  const MergeReport merged =
      merge_stores({arguments.folders.begin(), arguments.folders.end()}, arguments.out);
  tell({fmt::format("merged {} results; {} were there already, and count once", merged.added,
                    merged.repeated)});
  warn(merged.warnings);
  const Store store = Store::open_to_read(arguments.out);
  std::vector<std::string> gaps = describe_gaps(store);
  if (gaps.size() > kMostGaps) {
    gaps[kMostGaps - 1] =
        fmt::format("... and gaps in {} more series", gaps.size() - kMostGaps + 1);
    gaps.resize(kMostGaps);
  }
  warn(gaps);
  print_report(store);
  return arguments.require_complete && !gaps.empty() ? kFailed : kDone;
}

}  // namespace hdsim
