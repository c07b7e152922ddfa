#pragma once

#include <filesystem>
#include <istream>

namespace hdsim {

/// Whether a device is mounted so that its locks bind only this machine. `mounts` has the form of
/// /proc/self/mountinfo.
bool mount_keeps_locks_local(std::istream& mounts, unsigned major_number, unsigned minor_number);

/// Whether the disk that holds `file` grants fcntl locks that bind every machine, as Lustre and NFS
/// may not.
bool disk_has_locks(const std::filesystem::path& file, bool create);

/// Holds FILE.lock, by creating it, for a disk that has no locks. SQLite's own dot-file locks do
/// not serve: before version 3.47 they never roll back what a killed writer left.
class DotLock {
 public:
  /// Waits for the holder. Throws InputError if it seems to have died on another machine.
  explicit DotLock(const std::filesystem::path& file);
  DotLock(const DotLock&) = delete;
  DotLock& operator=(const DotLock&) = delete;
  DotLock(DotLock&&) = delete;
  DotLock& operator=(DotLock&&) = delete;
  ~DotLock();

 private:
  /// Empty in a folder that cannot be written.
  std::filesystem::path held_;
};

}  // namespace hdsim
