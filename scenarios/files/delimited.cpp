#include "scenarios/files/delimited.h"

#include <algorithm>

#include "support/base/require.h"
#include "support/system/limits.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr std::size_t kNone = std::string_view::npos;

// The quote that closes the one at `open`, passing over doubled ones.
std::size_t closing_quote(std::string_view text, std::size_t open) {
  std::size_t at = text.find('"', open + 1);
  while (at != kNone && at + 1 < text.size() && text[at + 1] == '"') at = text.find('"', at + 2);
  return at;
}

// The next quote or line end. A window at a time, so that the search for a kind that the file
// lacks stays short.
std::size_t next_special(std::string_view text, std::size_t at) {
  constexpr std::size_t kWindow = 1024;
  for (; at < text.size(); at += kWindow) {
    const std::string_view window = text.substr(at, kWindow);
    std::size_t found = kNone;
    for (const char special : {'"', '\n', '\r'})
      found = std::min(found, window.substr(0, found).find(special));
    if (found != kNone) return at + found;
  }
  return kNone;
}

std::size_t record_end(std::string_view text, const std::string& source, Index line) {
  const bool comment = text.starts_with('#');
  for (std::size_t at = next_special(text, 0); at != kNone; at = next_special(text, at + 1)) {
    if (text[at] != '"') return at;
    if (comment || (at > 0 && std::string_view(",;\t| ").find(text[at - 1]) == kNone)) continue;
    at = closing_quote(text, at);
    require(at != kNone, "{}, line {}: a quote is opened and never closed", source, line);
  }
  return text.size();
}

}  // namespace

std::vector<Record> split_records(std::string_view text, const std::string& source,
                                  Index first_line) {
  std::vector<Record> records;
  for (Index line = first_line; !text.empty(); ++line) {
    const std::string_view record = text.substr(0, record_end(text, source, line));
    require(std::ssize(record) <= kMostLineBytes,
            "{}, line {}: it is longer than the limit of {} bytes", source, line, kMostLineBytes);
    if (record.find_first_not_of(" \t,;|\"") != kNone) records.push_back({record, line});
    if (record.find('\n') != kNone) line += std::count(record.begin(), record.end(), '\n');
    text.remove_prefix(record.size());
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
  }
  return records;
}

// Leaves `rest` at the separator that follows the cell, or empty.
std::string_view CellSplitter::take_cell(std::string_view& rest) {
  while (!rest.empty() && (rest[0] == ' ' || (rest[0] == '\t' && separator_ != '\t')))
    rest.remove_prefix(1);
  const std::size_t close = rest.starts_with('"') ? closing_quote(rest, 0) : kNone;
  const std::size_t from = close == kNone ? 0 : close;
  const std::size_t end =
      separator_ == ' ' ? rest.find_first_of(" \t", from) : rest.find(separator_, from);
  std::string_view cell = trimmed(rest.substr(0, end));
  rest.remove_prefix(std::min(end, rest.size()));
  if (close == kNone || cell.size() != close + 1) return cell;
  cell = trimmed(cell.substr(1, close - 1));
  return cell.find('"') == kNone ? cell : unescaped_.emplace_back(replace_all(cell, "\"\"", "\""));
}

const std::vector<std::string_view>& CellSplitter::split(std::string_view record) {
  cells_.clear();
  unescaped_.clear();
  if (separator_ == ' ') record = trimmed(record);
  while (true) {
    cells_.push_back(take_cell(record));
    if (record.empty()) return cells_;
    record.remove_prefix(1);
  }
}

}  // namespace hdsim
