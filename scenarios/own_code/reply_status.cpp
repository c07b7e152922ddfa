#include "scenarios/own_code/reply_status.h"

#include <set>

#include <fmt/format.h>

#include "support/values/text.h"

namespace hdsim {
namespace {

std::string brief_message(const std::string& message) {
  const std::string line = shortened(trimmed(replace_all(message, "\n", " ")), 300);
  return line.empty() ? "(no message)" : line;
}

}  // namespace

std::vector<std::string> ReplyStatus::brief_warnings() const {
  constexpr std::size_t kMostWarnings = 10;
  std::vector<std::string> brief;
  std::set<std::string> seen;
  for (const std::string& warning : warnings) {
    const auto [line, is_new] = seen.insert(brief_message(warning));
    if (is_new && brief.size() < kMostWarnings) brief.push_back(*line);
  }
  if (seen.size() > kMostWarnings)
    brief.push_back(fmt::format("there were more warnings than these {}", kMostWarnings));
  return brief;
}

std::string ReplyStatus::error_words() const {
  return brief_message(error.value_or("")) +
         (warnings.empty() ? "" : " (after the warning: " + brief_message(warnings.back()) + ")");
}

}  // namespace hdsim
