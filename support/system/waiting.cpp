#include "support/system/waiting.h"

#include <fstream>
#include <vector>

#include <fmt/format.h>
#include <sys/stat.h>
#include <sys/syscall.h>

namespace hdsim {

bool waits_on_pipe(int process, int pipe) {
  struct stat ours {};
  if (fstat(pipe, &ours) != 0) return false;
  std::vector<int> family{process};
  while (!family.empty()) {
    const int member = family.back();
    family.pop_back();
    long call = -1;
    unsigned long descriptor = 0;
    struct stat theirs {};
    if (std::ifstream(fmt::format("/proc/{}/syscall", member)) >> call >> std::hex >> descriptor &&
        (call == SYS_read || call == SYS_readv) &&
        stat(fmt::format("/proc/{}/fd/{}", member, descriptor).c_str(), &theirs) == 0 &&
        theirs.st_ino == ours.st_ino && theirs.st_dev == ours.st_dev)
      return true;
    std::ifstream children(fmt::format("/proc/{0}/task/{0}/children", member));
    for (int child = 0; children >> child;) family.push_back(child);
  }
  return false;
}

}  // namespace hdsim
