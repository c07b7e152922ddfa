#include "scenarios/files/text_file.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <memory>
#include <optional>

#include <iconv.h>
#include <unistd.h>
#include <zlib.h>

#include "methods/core/require.h"

namespace hdsim {
namespace {

using namespace std::string_view_literals;

void refuse_binary_formats(std::string_view bytes, const std::string& source) {
  constexpr std::string_view kWorkbook =
      "a spreadsheet workbook or zip archive; open it and save the sheet as CSV";
  constexpr std::string_view kRData =
      "an R data file (.rds or .RData); load it in R and export it with write.csv(x, \"data.csv\")";
  constexpr std::string_view kPacked =
      "compressed with something other than gzip; unpack it first (if it is an .rds file, export "
      "it from R with write.csv)";
  constexpr std::array<std::pair<std::string_view, std::string_view>, 9> kFormats = {
      {{"PK\x03\x04"sv, kWorkbook},
       {"\xD0\xCF\x11\xE0"sv, kWorkbook},
       {"X\n\0\0\0"sv, kRData},
       {"RDX2\n"sv, kRData},
       {"RDX3\n"sv, kRData},
       {"\xFD\x37zXZ"sv, kPacked},
       {"BZh91AY"sv, kPacked},
       {"\x28\xB5\x2F\xFD"sv, kPacked},
       {"\x89HDF"sv, "an HDF5 file; export the table as CSV"}}};
  for (const auto& [signature, advice] : kFormats)
    require(!bytes.starts_with(signature), "{} is {}", source, advice);
}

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

std::string read_bytes(const std::string& path, Index most_bytes) {
  std::error_code error;
  require(!std::filesystem::is_directory(path, error), "{} is a folder, not a file", path);
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(
      path == "-" ? gzdopen(dup(STDIN_FILENO), "rb") : gzopen(path.c_str(), "rb"), gzclose);
  const int cause = errno;
  require(file != nullptr, "cannot read {}: {}", path, std::generic_category().message(cause));
  most_bytes = std::min(most_bytes, static_cast<Index>(memory_bytes() / 3));
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  const auto require_within_limit = [&](std::uintmax_t count) {
    require(count <= static_cast<std::uintmax_t>(most_bytes),
            "{} holds more than {} MB of text, which is the limit here", path,
            most_bytes / 1'000'000);
  };
  std::string bytes;
  if (!error) {
    require_within_limit(size);
    bytes.reserve(size);
  }
  std::vector<char> buffer(1U << 18U);
  for (int count = 0;
       (count = gzread(file.get(), buffer.data(), static_cast<unsigned>(buffer.size()))) > 0;) {
    bytes.append(buffer.data(), count);
    require_within_limit(bytes.size());
  }
  int status = Z_OK;
  const char* message = gzerror(file.get(), &status);
  require(status == Z_OK, "cannot read {}: it is damaged or cut short ({})", path, message);
  return bytes;
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& source,
                        std::vector<std::string>& notes) {
  refuse_binary_formats(bytes, source);
  if (const char* encoding = wide_encoding(bytes)) {
    std::optional<std::string> text = to_utf8(bytes, encoding);
    require(text.has_value(), "{} starts like {} text, but is not; save it as UTF-8", source,
            encoding);
    bytes = std::move(*text);
  } else if (std::any_of(bytes.begin(), bytes.end(),
                         [](char byte) { return static_cast<unsigned char>(byte) > 127; }) &&
             !to_utf8(bytes, "UTF-8")) {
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
  return decode_text(read_bytes(path, most_bytes), path == "-" ? "standard input" : path, notes);
}

}  // namespace hdsim
