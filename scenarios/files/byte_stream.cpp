#include "scenarios/files/byte_stream.h"

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <vector>

#include <zlib.h>

#include "support/base/require.h"

namespace hdsim {
namespace {

constexpr std::size_t kPieceBytes = 1U << 18U;

// gzread would pass over whatever follows the compressed data, and so lose appended rows.
void inflate_members(std::string_view input, const std::function<std::string_view()>& next,
                     const std::string& path, const std::function<void(std::string_view)>& take) {
  constexpr int kGzipWindow = MAX_WBITS + 16;
  z_stream stream{};
  if (inflateInit2(&stream, kGzipWindow) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> closer(&stream, inflateEnd);
  std::vector<char> output(kPieceBytes);
  bool in_member = false;
  for (; !input.empty(); input = input.empty() ? next() : input) {
    if (!in_member) {
      // Tapes and some archivers pad with zeros.
      input.remove_prefix(std::min(input.find_first_not_of('\0'), input.size()));
      if (input.empty()) continue;
      require(input[0] == '\x1F',
              "cannot read {}: something that is not gzip was appended after its compressed data; "
              "unpack it, add those lines, and compress it again",
              path);
      inflateReset(&stream);
    }
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(input.data()));
    stream.avail_in = static_cast<uInt>(input.size());
    do {
      stream.next_out = reinterpret_cast<Bytef*>(output.data());
      stream.avail_out = static_cast<uInt>(output.size());
      const int status = inflate(&stream, Z_NO_FLUSH);
      require(status == Z_OK || status == Z_STREAM_END || status == Z_BUF_ERROR,
              "cannot read {}: it is damaged or cut short ({})", path,
              stream.msg != nullptr ? stream.msg : zError(status));
      in_member = status != Z_STREAM_END;
      take({output.data(), output.size() - stream.avail_out});
    } while (in_member && stream.avail_out == 0);
    input.remove_prefix(input.size() - stream.avail_in);
  }
  require(!in_member, "cannot read {}: it is damaged or cut short (unexpected end of file)", path);
}

}  // namespace

void read_pieces(const std::string& path, const std::function<void(std::string_view)>& take) {
  std::error_code error;
  require(!std::filesystem::is_directory(path, error), "{} is a folder, not a file", path);
  const auto fail = [&] {
    refuse("cannot read {}: {}", path, std::generic_category().message(errno));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> opened(
      path == "-" ? nullptr : std::fopen(path.c_str(), "rbe"), std::fclose);
  std::FILE* file = path == "-" ? stdin : opened.get();
  if (file == nullptr) fail();
  std::vector<char> buffer(kPieceBytes);
  const auto next = [&] {
    const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file);
    if (std::ferror(file) != 0) fail();
    return std::string_view(buffer.data(), count);
  };
  std::string_view piece = next();
  if (piece.starts_with("\x1F\x8B")) return inflate_members(piece, next, path, take);
  for (; !piece.empty(); piece = next()) take(piece);
}

}  // namespace hdsim
