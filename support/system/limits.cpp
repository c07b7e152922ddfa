#include "support/system/limits.h"

#include <algorithm>
#include <fstream>

#include <unistd.h>

#include "support/base/require.h"
#include "support/system/control_group.h"

namespace hdsim {

double memory_bytes() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const std::filesystem::path& folder : control_group_folders("memory")) {
    for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
      double limit = 0;
      if (std::ifstream(folder / name) >> limit) bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}

void require_memory(double bytes, std::string_view purpose) {
  static const double available = memory_bytes();
  require(bytes <= available, "{} needs about {:.1f} GB of memory, but this machine has {:.1f} GB",
          purpose, bytes / 1e9, available / 1e9);
}

}  // namespace hdsim
