#include "engine/merge.h"

#include <fmt/core.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/study_run.h"
#include "engine/resume.h"

namespace hdsim {

int merge_command(const MergeArguments& arguments) {
  constexpr std::size_t kMostGaps = 20;
  const bool is_new = !std::filesystem::exists(arguments.out);
  // The lock is held until the reports are written.
  Store store = Store::open_to_write(arguments.out, [&] {
    tell({"waiting for another hdsim process that is writing in " + arguments.out});
  });
  MergeReport merged;
  try {
    merged = merge_into({arguments.folders.begin(), arguments.folders.end()}, store);
  } catch (const InputError&) {
    if (is_new) store.remove_if_unused();
    throw;
  }
  tell({fmt::format("merged {} results; {} were there already, and count once", merged.added,
                    merged.repeated)});
  warn(merged.warnings);
  std::vector<std::string> gaps = describe_gaps(store);
  if (gaps.size() > kMostGaps) {
    gaps[kMostGaps - 1] =
        fmt::format("... and gaps in {} more series", gaps.size() - kMostGaps + 1);
    gaps.resize(kMostGaps);
  }
  warn(gaps);
  print_report(store);
  const int status = tell_failures(describe_total_failures(store, {}));
  return arguments.require_complete && !gaps.empty() ? kFailed : status;
}

}  // namespace hdsim
