#include "scenarios/own_code/reply_scanner.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr std::string_view kErrorWord = "error";
constexpr std::string_view kWarningWord = "warning";

std::string message_after(std::string_view word, std::string_view line) {
  line.remove_prefix(word.size());
  return std::string(trimmed(line.substr(line.starts_with(':') ? 1 : 0)));
}

}  // namespace

ReplyScanner::ReplyScanner(std::string first_cell, const std::vector<std::string>& names)
    : first_cell_(std::move(first_cell)) {
  learn(names);
}

void ReplyScanner::learn(const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    if (name.starts_with(kErrorWord) || name.starts_with(kWarningWord))
      names_like_messages_.push_back(name);
  }
}

bool ReplyScanner::is_message(std::string_view line, std::string_view word) const {
  const auto is_row_of = [&](const std::string& name) {
    return has_header_ && (line.starts_with(name + ',') || line.starts_with(name + ':'));
  };
  return line.starts_with(word) && std::ranges::none_of(names_like_messages_, is_row_of);
}

bool ReplyScanner::take(std::string_view line) {
  if (line.empty()) return false;
  if (is_message(line, kWarningWord)) {
    body_.status.warnings.push_back(message_after(kWarningWord, line));
    return false;
  }
  if (is_message(line, kErrorWord)) {
    body_.status.error = message_after(kErrorWord, line);
    state_ = ReplyState::failed;
  } else if (!has_header_) {
    const std::vector<std::string> cells = split(replace_all(line, "\"", ""), ',');
    has_header_ = !cells.empty() && cells[0] == first_cell_;
    learn(cells);
    if (has_header_) return true;
    // A first line that is not a header will never become one, so there is no need to wait.
    state_ = ReplyState::failed;
    body_.status.malformed = fmt::format(
        "its first line must be a header that starts with '{}', but it is '{}'; print anything "
        "else to standard error",
        first_cell_, shortened(line, 60));
  } else if (line == "end") {
    state_ = ReplyState::whole;
  }
  return state_ == ReplyState::partial;
}

ReplyState ReplyScanner::operator()(std::string_view reply) {
  while (state_ == ReplyState::partial) {
    const std::size_t end = reply.find('\n', searched_);
    searched_ = end == std::string_view::npos ? reply.size() : end + 1;
    if (end == std::string_view::npos) break;
    const std::string_view line = trimmed(reply.substr(length_, end - length_));
    length_ = searched_;
    const bool in_table = take(line);
    if (keeps_tables_) body_.tables.append(in_table ? line : "").push_back('\n');
  }
  return state_;
}

ReplyBody ReplyScanner::body(std::string_view reply) {
  keeps_tables_ = true;
  (*this)(reply);
  const std::string_view rest = trimmed(reply.substr(length_));
  if (state_ == ReplyState::partial) body_.status.malformed = "it needs a last line 'end'";
  if (state_ == ReplyState::whole && !rest.empty()) {
    body_.status.malformed =
        fmt::format("it goes on after 'end', with '{}'; print anything else to standard error",
                    shortened(rest.substr(0, rest.find('\n')), 60));
  }
  return std::move(body_);
}

}  // namespace hdsim
