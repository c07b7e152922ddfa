#include "engine/store/database.h"

#include <optional>

#include <fmt/format.h>
#include <sqlite3.h>

#include "support/system/dot_lock.h"

namespace hdsim {
namespace {

int bind_parameter(sqlite3_stmt* statement, int place, const Database::Parameter& parameter) {
  if (const auto* integer = std::get_if<std::int64_t>(&parameter))
    return sqlite3_bind_int64(statement, place, *integer);
  if (const auto* real = std::get_if<double>(&parameter))
    return sqlite3_bind_double(statement, place, *real);
  if (const auto* text = std::get_if<std::string_view>(&parameter)) {
    return sqlite3_bind_text64(statement, place, text->empty() ? "" : text->data(), text->size(),
                               nullptr, SQLITE_UTF8);
  }
  const std::string_view bytes = std::get<Database::Blob>(parameter).bytes;
  return sqlite3_bind_blob64(statement, place, bytes.empty() ? "" : bytes.data(), bytes.size(),
                             nullptr);
}

}  // namespace

std::int64_t Database::Row::integer(int column) const {
  return sqlite3_column_int64(statement_, column);
}

double Database::Row::real(int column) const { return sqlite3_column_double(statement_, column); }

std::string Database::Row::text(int column) const {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return bytes == nullptr ? std::string()
                          : std::string(bytes, sqlite3_column_bytes(statement_, column));
}

Database::Database(const std::filesystem::path& file, bool create)
    : file_(file),
      needs_dot_lock_(!disk_has_locks(std::filesystem::absolute(file), create)),
      handle_(nullptr, sqlite3_close) {
  sqlite3* opened = nullptr;
  // A reader may have to roll back what a killed writer left. SQLite falls back to read-only.
  const int status = sqlite3_open_v2(std::filesystem::absolute(file).c_str(), &opened,
                                     SQLITE_OPEN_READWRITE | (create ? SQLITE_OPEN_CREATE : 0),
                                     needs_dot_lock_ ? "unix-none" : nullptr);
  handle_.reset(opened);
  check(status);
  sqlite3_busy_timeout(opened, 600'000);
}

void Database::check(int status) const {
  if (status == SQLITE_OK || status == SQLITE_DONE || status == SQLITE_ROW) return;
  const char* message = sqlite3_errmsg(handle_.get());
  if (status == SQLITE_NOTADB || status == SQLITE_CORRUPT || status == SQLITE_ERROR)
    throw DamagedStore(
        fmt::format("{} is damaged, or is not a results store ({})", file_.string(), message));
  throw std::runtime_error(fmt::format(
      "cannot use {}: {}. Results that were saved are safe, and the same command resumes from them",
      file_.string(), message));
}

void Database::run(const char* sql, std::initializer_list<Parameter> parameters,
                   const std::function<void(const Row&)>& each_row) const {
  // A transaction holds the lock already.
  std::optional<DotLock> lock;
  if (needs_dot_lock_ && !in_transaction_) lock.emplace(file_);
  sqlite3_stmt* prepared = nullptr;
  check(sqlite3_prepare_v2(handle_.get(), sql, -1, &prepared, nullptr));
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement(prepared, sqlite3_finalize);
  int place = 0;
  for (const Parameter& parameter : parameters) check(bind_parameter(prepared, ++place, parameter));
  int status = sqlite3_step(prepared);
  for (; status == SQLITE_ROW; status = sqlite3_step(prepared)) {
    if (each_row) each_row(Row(prepared));
  }
  check(status);
}

void Database::transaction(const std::function<void()>& work) {
  std::optional<DotLock> lock;
  if (needs_dot_lock_) lock.emplace(file_);
  in_transaction_ = true;
  try {
    run("BEGIN IMMEDIATE");
    work();
    run("COMMIT");
  } catch (...) {
    sqlite3_exec(handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
    in_transaction_ = false;
    throw;
  }
  in_transaction_ = false;
}

}  // namespace hdsim
