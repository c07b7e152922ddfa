#include "support/system/dot_lock.h"

#include <array>
#include <cerrno>
#include <csignal>
#include <fstream>
#include <map>
#include <mutex>
#include <thread>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#if defined(__linux__)
#include <sys/sysmacros.h>
#endif

#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

bool holder_has_died(const std::filesystem::path& lock) {
  std::string host;
  pid_t process = 0;
  return std::ifstream(lock) >> host >> process && host == host_name() && process > 0 &&
         kill(process, 0) != 0 && errno == ESRCH;
}

// A lock lasts for one query or one save, so an old one has been left behind.
void clear_if_abandoned(const std::filesystem::path& lock) {
  std::error_code gone;
  const auto made = std::filesystem::last_write_time(lock, gone);
  if (gone) return;
  const auto age = std::filesystem::file_time_type::clock::now() - made;
  if (age > std::chrono::seconds(1) && holder_has_died(lock) && std::filesystem::remove(lock, gone))
    return;
  require(age < std::chrono::minutes(1),
          "this disk has no file locks, so hdsim uses the file {}, and one has been left there. If "
          "no hdsim is at work in that folder, remove it",
          lock.string());
}

}  // namespace

bool mount_keeps_locks_local(std::istream& mounts, unsigned major_number, unsigned minor_number) {
  // NFS, Lustre and SMB each have their own words for this.
  constexpr auto kLocal = std::to_array<std::string_view>(
      {"nolock", "local_lock=all", "local_lock=posix", "localflock", "nobrl"});
  const std::string device = fmt::format("{}:{}", major_number, minor_number);
  for (std::string line; std::getline(mounts, line);) {
    // The third field is the device, and the last has the file system's own options.
    const std::vector<std::string> fields = split(line, ' ');
    if (fields.size() < 3 || fields[2] != device) continue;
    for (const std::string& option : split(fields.back(), ',')) {
      if (contains(kLocal, option)) return true;
    }
  }
  return false;
}

bool disk_has_locks(const std::filesystem::path& file, bool create) {
  // Closing a file drops all of a process's locks on it, so each disk is tried only once, before
  // SQLite has any there.
  static std::mutex mutex;
  static std::map<dev_t, bool> known;
  const std::lock_guard guard(mutex);
  struct stat status {};
  if (stat(file.c_str(), &status) != 0 && stat(file.parent_path().c_str(), &status) != 0)
    return true;
  if (const auto found = known.find(status.st_dev); found != known.end()) return found->second;
  if (std::ifstream mounts("/proc/self/mountinfo");
      mount_keeps_locks_local(mounts, major(status.st_dev), minor(status.st_dev)))
    return known[status.st_dev] = false;
  const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC | (create ? O_CREAT : 0), 0644);
  if (descriptor < 0) return true;
  struct flock first_byte {};
  first_byte.l_type = F_RDLCK;
  first_byte.l_len = 1;
  const bool granted =
      fcntl(descriptor, F_SETLK, &first_byte) == 0 || errno == EAGAIN || errno == EACCES;
  close(descriptor);
  return known[status.st_dev] = granted;
}

DotLock::DotLock(const std::filesystem::path& file) {
  const std::filesystem::path lock = file.string() + ".lock";
  for (int pause = 1;; pause = std::min(2 * pause, 50)) {
    if (std::FILE* made = std::fopen(lock.c_str(), "wxe")) {
      held_ = lock;
      std::fputs(fmt::format("{} {}\n", host_name(), getpid()).c_str(), made);
      std::fclose(made);
      return;
    }
    const int cause = errno;
    if (cause == EACCES || cause == EROFS) return;
    if (cause != EEXIST)
      throw std::system_error(cause, std::generic_category(), "cannot create " + lock.string());
    clear_if_abandoned(lock);
    std::this_thread::sleep_for(std::chrono::milliseconds(pause));
  }
}

DotLock::~DotLock() {
  std::error_code ignored;
  if (!held_.empty()) std::filesystem::remove(held_, ignored);
}

}  // namespace hdsim
