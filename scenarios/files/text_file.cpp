#include "scenarios/files/text_file.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <memory>
#include <optional>

#include <iconv.h>

#include "scenarios/files/byte_stream.h"
#include "scenarios/files/foreign_formats.h"
#include "support/base/huge_pages.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  const std::unique_ptr<void, int (*)(iconv_t)> converter(iconv_open("UTF-8", encoding),
                                                          iconv_close);
  std::string text;
  text.reserve(bytes.size());
  std::array<char, 65536> buffer{};
  char* from = bytes.data();
  for (std::size_t left = bytes.size(); left > 0;) {
    char* to = buffer.data();
    std::size_t room = buffer.size();
    if (iconv(converter.get(), &from, &left, &to, &room) == static_cast<std::size_t>(-1) &&
        errno != E2BIG)
      return std::nullopt;
    text.append(buffer.data(), to);
  }
  return text;
}

const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 4 || (bytes[0] == 0) == (bytes[1] == 0) || (bytes[0] == 0) != (bytes[2] == 0))
    return nullptr;
  return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

// Eight bytes at a time, since nearly every file passes.
bool is_ascii(std::string_view bytes) {
  std::uint64_t seen = 0;
  for (std::uint64_t word = 0; bytes.size() >= sizeof word; bytes.remove_prefix(sizeof word)) {
    std::memcpy(&word, bytes.data(), sizeof word);
    seen |= word;
  }
  for (const char byte : bytes) seen |= static_cast<unsigned char>(byte);
  return (seen & 0x8080808080808080U) == 0;
}

std::string read_bytes(const std::string& path, const std::string& source, Index most_bytes) {
  most_bytes = std::min(most_bytes, static_cast<Index>(memory_bytes() / 3));
  const auto require_within_limit = [&](std::uintmax_t count) {
    require(count <= static_cast<std::uintmax_t>(most_bytes),
            "{} holds more than {} MB of text, which is the limit here", source, most_bytes >> 20U);
  };
  std::string bytes;
  std::error_code error;
  if (const std::uintmax_t size = std::filesystem::file_size(path, error); !error) {
    require_within_limit(size);
    bytes.reserve(size);
    prefer_huge_pages(bytes.data(), size);
  }
  std::size_t line_start = 0;
  read_pieces(path, [&](std::string_view piece) {
    if (bytes.empty()) refuse_foreign_format(piece, source);
    require_within_limit(bytes.size() + piece.size());
    const std::size_t end = std::min(piece.find('\n'), piece.size());
    const std::size_t first_end = std::min(piece.substr(0, end).find('\r'), end);
    if (static_cast<Index>(bytes.size() + first_end - line_start) > kMostLineBytes) {
      refuse("{}, line {}: it is longer than the limit of {} bytes", source,
             1 + std::count(bytes.data(), bytes.data() + line_start, '\n'), kMostLineBytes);
    }
    if (first_end < piece.size()) line_start = bytes.size() + piece.find_last_of("\r\n") + 1;
    bytes.append(piece);
  });
  return bytes;
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& source,
                        std::vector<std::string>& notes) {
  refuse_foreign_format(bytes, source);
  if (const char* encoding = wide_encoding(bytes)) {
    std::optional<std::string> text = to_utf8(bytes, encoding);
    require(text.has_value(), "{} starts like {} text, but is not; save it as UTF-8", source,
            encoding);
    bytes = std::move(*text);
  } else if (!is_ascii(bytes) && !to_utf8(bytes, "UTF-8")) {
    std::optional<std::string> text = to_utf8(bytes, "WINDOWS-1252");
    require(text.has_value(), "{} is not text in a known encoding; save it as UTF-8", source);
    notes.push_back(source + " is not UTF-8, and was read as Windows-1252");
    bytes = std::move(*text);
  }
  require(bytes.find('\0') == std::string::npos, "{} is not a text file", source);
  while (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  // DOS marks the end of a file with Ctrl-Z.
  if (bytes.ends_with('\x1A')) bytes.pop_back();
  return bytes;
}

std::string read_text_file(const std::string& path, std::vector<std::string>& notes,
                           Index most_bytes) {
  const std::string source = path == "-" ? "standard input" : path;
  return decode_text(read_bytes(path, source, most_bytes), source, notes);
}

}  // namespace hdsim
