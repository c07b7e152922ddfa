#include "scenarios/files/plain_rows.h"

#include <algorithm>
#include <charconv>

#include "support/base/parallel.h"

namespace hdsim {
namespace {

// The length of the leading cells with their separators. It gives up on all but the simplest
// quotes.
std::optional<std::size_t> labels_length(std::string_view text, char separator, Index count) {
  std::size_t length = 0;
  for (Index k = 0; k < count; ++k) {
    const std::string_view rest = text.substr(length);
    const bool quoted = rest.starts_with('"');
    const std::size_t end =
        quoted ? std::min(rest.find('"', 1), rest.size()) + 1 : rest.find(separator);
    if (end >= rest.size() || rest[end] != separator ||
        (!quoted && rest.substr(0, end).find('"') < end))
      return std::nullopt;
    length += end + 1;
  }
  return length;
}

std::optional<PlainRow> read_plain_row(std::string_view text, char separator, Index label_columns,
                                       Eigen::Ref<Vector> numbers) {
  const std::optional<std::size_t> length = labels_length(text, separator, label_columns);
  if (!length) return std::nullopt;
  const char* next = text.data() + *length;
  const char* const end = text.data() + text.size();
  for (Index k = 0; k < numbers.size(); ++k) {
    if (k > 0 && (next == end || *next++ != separator)) return std::nullopt;
    const auto [stop, error] = std::from_chars(next, end, numbers[k]);
    if (error != std::errc()) return std::nullopt;
    next = stop;
  }
  if (next != end) return std::nullopt;
  return PlainRow{text.substr(0, *length), text.find('.', *length) != std::string_view::npos};
}

}  // namespace

std::vector<std::optional<PlainRow>> read_plain_rows(const Layout& layout, Index label_columns,
                                                     Matrix& values) {
  // The matrix is stored by column, so rows are written a few cache lines deep at a time.
  const Index block = std::clamp<Index>(values.rows() / 16, 1, 32);
  std::vector<std::optional<PlainRow>> rows(values.rows());
  // Runs of spaces count as one separator, which only the careful reader knows.
  if (std::string_view(",;\t|").find(layout.separator) == std::string_view::npos) return rows;
  std::vector<Matrix> buffers(worker_count());
  parallel_for((values.rows() + block - 1) / block, [&](Index number, int worker) {
    const Index first = number * block;
    const Index count = std::min(block, values.rows() - first);
    Matrix& buffer = buffers[worker];
    if (buffer.size() == 0) buffer.setZero(values.cols(), block);
    for (Index k = 0; k < count; ++k)
      rows[first + k] = read_plain_row(layout.rows[first + k].text, layout.separator, label_columns,
                                       buffer.col(k));
    values.middleRows(first, count) = buffer.leftCols(count).transpose();
  });
  return rows;
}

}  // namespace hdsim
