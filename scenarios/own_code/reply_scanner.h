#pragma once

// The lines that frame a command's reply: its header, `warning`, `error` and `end`.

#include <string>
#include <string_view>
#include <vector>

#include "scenarios/own_code/reply_status.h"
#include "support/system/process.h"

namespace hdsim {

/// A reply without its frame.
struct ReplyBody {
  ReplyStatus status{};
  /// Warnings leave blank lines here, so that the other lines keep their numbers.
  std::string tables{};
};

/// Finds where a reply ends: at its first `end` or `error` line, or at a first line that is no
/// header. Each call takes the same text, grown, and reads only the new lines.
class ReplyScanner {
 public:
  /// The header's first cell is `first_cell`. A row may start with "error" or "warning" if one of
  /// `names`, or of the header's cells, does.
  explicit ReplyScanner(std::string first_cell, const std::vector<std::string>& names = {});

  ReplyState operator()(std::string_view reply);

  /// Takes a whole reply, with whatever followed it, in a scanner that has read nothing yet.
  ReplyBody body(std::string_view reply);

 private:
  void learn(const std::vector<std::string>& names);
  [[nodiscard]] bool is_message(std::string_view line, std::string_view word) const;
  /// Returns whether the line is part of a table.
  bool take(std::string_view line);

  std::string first_cell_;
  std::vector<std::string> names_like_messages_;
  ReplyState state_ = ReplyState::partial;
  std::size_t length_ = 0;
  std::size_t searched_ = 0;
  bool has_header_ = false;
  bool keeps_tables_ = false;
  ReplyBody body_;
};

}  // namespace hdsim
