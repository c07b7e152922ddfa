#pragma once

#include <cstdio>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "engine/store/database.h"
#include "engine/store/outcome.h"
#include "engine/store/outline.h"

namespace hdsim {

/// Outcomes to remove, by the keys of their series.
struct Discards {
  std::set<std::string> whole{};
  std::set<std::string> failures{};
};

/// A folder's results.sqlite. It uses a rollback journal, which is safe on network disks.
class Store {
 public:
  static constexpr int kFormatVersion = 3;

  /// Creates the folder if need be, and holds its lock. If another process does, it calls
  /// `before_waiting` and waits, or without that throws InputError.
  static Store open_to_write(const std::filesystem::path& folder,
                             const std::function<void()>& before_waiting = {});
  /// Takes the folder or the file. Throws InputError if it holds no study.
  static Store open_to_read(const std::filesystem::path& folder);
  static bool exists(const std::filesystem::path& folder);
  /// Reads all of a store, and says what is wrong with it; empty if nothing is.
  static std::string damage(const std::filesystem::path& folder);
  /// Renames a damaged store, so that its work can be redone, and says so; else returns "".
  static std::string set_aside_if_damaged(const std::filesystem::path& folder);
  /// The names of the subfolders with stores, sorted; none if the folder has a store of its own.
  static std::vector<std::string> subfolders(const std::filesystem::path& folder);

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] bool has_outline() const { return !fact("study").empty(); }
  [[nodiscard]] Outline outline() const;

  /// Checks that `outline` extends what is stored, and then stores it.
  void adopt(Outline& outline);
  /// Checks nothing. A store of an older format is brought up to date here, and nowhere else.
  void set_outline(const Outline& outline, const Discards& discards = {});

  /// Removes a store that never got a study, and then its folder if that is empty.
  void remove_if_unused();

  /// "version", "machine", "command"; empty if unset.
  [[nodiscard]] std::string fact(const std::string& key) const;
  void set_fact(const std::string& key, const std::string& value);

  /// Outcomes that are already stored stay as they are, but a result replaces a failure.
  void append(const std::vector<StoredOutcome>& outcomes);

  /// The finished replicates up to `last`, ascending.
  [[nodiscard]] Indices finished(const std::string& series, Index last) const;
  /// The same without those that failed.
  [[nodiscard]] Indices succeeded(const std::string& series, Index last) const;
  [[nodiscard]] std::optional<StoredOutcome> find(const std::string& series, Index replicate) const;
  /// The outcome with the cell's scores among its extras. `unscored` hears the name and the message
  /// of each measure that failed on it.
  [[nodiscard]] Outcome scored(
      const CellOutline& cell, const Series& series, Outcome outcome,
      const std::function<void(const std::string&, const std::string&)>& unscored = {}) const;
  /// Removes these outcomes, and their scores.
  void discard(const Discards& discards);
  /// In order of replicate, one in memory at a time.
  void each_outcome(const std::string& series, Index last,
                    const std::function<void(const Outcome&)>& visit) const;

 private:
  using Lock = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  Store(const std::filesystem::path& file, Lock lock);
  static Lock lock_folder(const std::filesystem::path& folder,
                          const std::function<void()>& before_waiting);
  [[nodiscard]] std::int64_t format_version() const;
  void verify() const;
  void remove_outcomes(const Discards& discards);
  [[nodiscard]] std::vector<Series> series_left_by(const Outline& next) const;

  std::filesystem::path folder_;
  Lock lock_;
  Database database_;
};

}  // namespace hdsim
