#pragma once

// A thin layer over SQLite. Values are always bound, never spliced into SQL.

#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <variant>

#include "methods/core/errors.h"

struct sqlite3;
struct sqlite3_stmt;

namespace hdsim {

/// A store that is cut short, overwritten or never begun, as opposed to one of another study.
class DamagedStore : public InputError {
 public:
  using InputError::InputError;
};

class Database {
 public:
  struct Blob {
    std::string_view bytes;
  };
  using Parameter = std::variant<std::int64_t, double, std::string_view, Blob>;

  class Row {
   public:
    explicit Row(sqlite3_stmt* statement) : statement_(statement) {}
    [[nodiscard]] std::int64_t integer(int column) const;
    [[nodiscard]] double real(int column) const;
    /// Text or a blob.
    [[nodiscard]] std::string text(int column) const;

   private:
    sqlite3_stmt* statement_;
  };

  Database(const std::filesystem::path& file, bool create);

  /// Throws DamagedStore for a damaged file, and std::runtime_error for other faults.
  void run(const char* sql, std::initializer_list<Parameter> parameters = {},
           const std::function<void(const Row&)>& each_row = {}) const;

  /// All of `work` or none of it.
  void transaction(const std::function<void()>& work);

 private:
  void check(int status) const;

  std::filesystem::path file_;
  bool needs_dot_lock_;
  bool in_transaction_ = false;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

}  // namespace hdsim
