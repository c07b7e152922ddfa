#include "reports/formats/fitting.h"

#include <algorithm>

#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr std::size_t kColumnGap = 2;

bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; }

std::string_view first_characters(std::string_view text, std::size_t count) {
  std::size_t end = 0;
  for (std::size_t seen = 0; end < text.size(); ++end) {
    if (starts_character(text[end]) && seen++ == count) break;
  }
  return text.substr(0, end);
}

// Where each part's columns end. Those under one span stay together, if they fit a part at all.
std::vector<std::size_t> part_ends(const std::vector<std::size_t>& widths,
                                   const std::vector<std::string>& spans, std::size_t first,
                                   std::size_t room) {
  std::vector<std::size_t> ends;
  std::size_t used = 0;
  for (std::size_t c = first; c < widths.size(); ++c) {
    std::size_t needed = widths[c] + kColumnGap;
    const bool opens_span = !spans.empty() && (c == first || spans[c] != spans[c - 1]);
    for (std::size_t next = c + 1; opens_span && next < widths.size() && spans[next] == spans[c];
         ++next)
      needed += widths[next] + kColumnGap;
    if (used > 0 && used + needed > room) {
      ends.push_back(c);
      used = 0;
    }
    used += widths[c] + kColumnGap;
  }
  ends.push_back(widths.size());
  return ends;
}

}  // namespace

std::size_t character_count(std::string_view text) {
  return std::count_if(text.begin(), text.end(), starts_character);
}

std::string clipped(std::string_view text, std::size_t count) {
  const std::string line = single_line(text);
  return character_count(line) <= count ? line
                                        : std::string(first_characters(line, count - 1)) + "…";
}

std::vector<std::string> wrapped(std::string_view text, std::size_t width) {
  std::vector<std::string> lines(1);
  for (const std::string& word : split(single_line(text), ' ')) {
    for (std::string_view rest = word; !rest.empty();) {
      const std::string_view piece = first_characters(rest, std::max<std::size_t>(width, 1));
      rest.remove_prefix(piece.size());
      if (!lines.back().empty() && character_count(lines.back()) + character_count(piece) >= width)
        lines.emplace_back();
      lines.back() += (lines.back().empty() ? "" : " ") + std::string(piece);
    }
  }
  return lines;
}

std::vector<std::size_t> column_widths(const Table& table) {
  constexpr std::size_t kLongestWord = 24;
  std::vector<std::size_t> widths;
  for (const std::string& heading : table.header) {
    // This keeps a heading to about three lines.
    std::size_t width = character_count(heading) / 3;
    for (const std::string& word : split(heading, ' '))
      width = std::max(width, character_count(word));
    widths.push_back(std::min(width, kLongestWord));
  }
  for (const auto& row : table.rows) {
    for (std::size_t c = 0; c < row.size(); ++c)
      widths[c] = std::max(widths[c], character_count(row[c].plain()));
  }
  return widths;
}

std::vector<Table> split_columns(const Table& table, std::size_t label_width, std::size_t width) {
  const std::size_t labels = std::min(table.label_columns, table.header.size());
  const std::vector<std::size_t> widths = column_widths(table);
  std::size_t room = width - std::min(width, label_width);
  const std::size_t count = part_ends(widths, table.spans, labels, room).size();
  if (count == 1) return {table};
  while (room > 0 && table.spans.empty() &&
         part_ends(widths, table.spans, labels, room - 1).size() == count)
    --room;
  std::vector<Table> parts;
  std::size_t first = labels;
  for (const std::size_t end : part_ends(widths, table.spans, labels, room)) {
    const auto own_columns = [&](auto cells) {
      cells.resize(end);
      cells.erase(cells.begin() + static_cast<std::ptrdiff_t>(labels),
                  cells.begin() + static_cast<std::ptrdiff_t>(first));
      return cells;
    };
    Table& part = parts.emplace_back(
        Table{table.caption, own_columns(table.header), {}, labels, table.notes, table.name});
    if (!table.spans.empty()) part.spans = own_columns(table.spans);
    for (const auto& row : table.rows) {
      bool blank = true;
      for (std::size_t c = first; c < end; ++c) blank = blank && row[c].text.empty();
      if (!blank) part.rows.push_back(own_columns(row));
    }
    first = end;
  }
  return parts;
}

bool repeats_above(const Table& table, std::size_t row, std::size_t column) {
  if (row == 0 || column + 1 >= table.label_columns) return false;
  for (std::size_t c = 0; c <= column; ++c) {
    if (table.rows[row][c].text != table.rows[row - 1][c].text) return false;
  }
  return true;
}

}  // namespace hdsim
