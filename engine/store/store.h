#pragma once

#include <cstdio>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/outline.h"
#include "engine/store/database.h"
#include "engine/store/outcome.h"

namespace hdsim {

/// An outcome as a store keeps it.
struct StoredOutcome {
  std::string series{};
  Index replicate = 0;
  double seconds = 0;
  std::string failure{};
  std::string bytes{};

  static StoredOutcome of(const std::string& series_key, const Outcome& outcome);
  [[nodiscard]] Outcome decoded() const;
};

/// A folder's results.sqlite. It uses a rollback journal, which is safe on network disks.
class Store {
 public:
  static constexpr int kFormatVersion = 1;

  /// Creates the folder if need be, and holds its lock. Throws InputError if another process does.
  static Store open_to_write(const std::filesystem::path& folder);
  /// Takes the folder or the file. Throws InputError if it holds no study.
  static Store open_to_read(const std::filesystem::path& folder);
  static bool exists(const std::filesystem::path& folder);
  /// The names of the subfolders with stores, sorted; none if the folder has a store of its own.
  static std::vector<std::string> subfolders(const std::filesystem::path& folder);

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] bool has_outline() const { return !fact("study").empty(); }
  [[nodiscard]] Outline outline() const;

  /// Checks that `outline` extends what is stored, and then stores it.
  void adopt(Outline& outline);

  /// "version", "machine", "command"; empty if unset.
  [[nodiscard]] std::string fact(const std::string& key) const;
  void set_fact(const std::string& key, const std::string& value);

  /// Outcomes that are already stored stay as they are.
  void append(const std::vector<StoredOutcome>& outcomes);

  /// The finished replicates up to `last`, ascending.
  [[nodiscard]] Indices finished(const std::string& series, Index last) const;
  [[nodiscard]] std::optional<StoredOutcome> find(const std::string& series, Index replicate) const;
  /// In order of replicate, one in memory at a time.
  void each_outcome(const std::string& series, Index last,
                    const std::function<void(const Outcome&)>& visit) const;

 private:
  using Lock = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  Store(const std::filesystem::path& file, Lock lock);

  std::filesystem::path folder_;
  Lock lock_;
  Database database_;
};

}  // namespace hdsim
