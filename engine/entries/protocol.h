#pragma once

// The lines exchanged with a user's own method. docs/external.md describes them.

#include <string>
#include <string_view>

#include "methods/core/dataset.h"
#include "methods/core/result.h"
#include "methods/core/seed.h"
#include "support/system/process.h"
#include "support/values/value.h"

namespace hdsim {

std::string format_request(const Dataset& data, Seed seed, const Value& parameters);

/// Finds where a reply ends: at its first `end` or `error` line, or at a first line that is no
/// header. Each call takes the same text, grown, and reads only the new lines.
class ReplyScanner {
 public:
  /// A row may start with "error" if a column's name does.
  explicit ReplyScanner(const std::vector<std::string>& names = {});

  ReplyState operator()(std::string_view reply);
  /// Of the lines read, up to the one that ended the reply.
  [[nodiscard]] std::size_t length() const { return length_; }
  /// What followed the word `error`, if that ended the reply.
  [[nodiscard]] const std::optional<std::string>& error() const { return error_; }

 private:
  [[nodiscard]] bool reports_error(std::string_view line) const;

  std::vector<std::string> names_like_error_;
  ReplyState state_ = ReplyState::partial;
  std::size_t length_ = 0;
  std::size_t searched_ = 0;
  bool has_header_ = false;
  std::optional<std::string> error_;
};

bool reply_is_complete(std::string_view reply);

/// Has a row for every column, or for a graph every edge. Throws FitError for a reply that reports
/// an error, is malformed, or goes on after its end.
Result parse_reply(std::string_view reply, const std::vector<std::string>& names,
                   bool graph = false);

}  // namespace hdsim
