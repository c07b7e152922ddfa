#include "scenarios/files/plain_rows.h"

#include <cmath>

#include "support/values/text.h"
#include "tests/fuzz/fuzzing.h"

// Every row that the fast reader takes must be read alike by the careful one. The first byte
// chooses the separator, and the second the numbers of labels and values.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace hdsim;
  using namespace hdsim::fuzzing;
  if (size < 2) return 0;
  const auto byte = [&](int k) { return static_cast<unsigned char>(bytes[k]); };
  const Index labels = byte(1) % 4;
  const Index columns = 1 + byte(1) / 4 % 4;
  unless_refused([&] {
    const Layout layout{.separator = LayoutHints().separators[byte(0) % 5],
                        .rows = split_records({bytes + 2, size - 2}, "fuzz")};
    Matrix values(std::ssize(layout.rows), columns);
    const auto plain = read_plain_rows(layout, labels, values);
    CellSplitter careful(layout.separator);
    CellSplitter fast(layout.separator);
    for (Index row = 0; row < values.rows(); ++row) {
      if (!plain[row]) continue;
      const auto& cells = careful.split(layout.rows[row].text);
      expect(std::ssize(cells) == labels + columns, "the readers count the same cells");
      const auto& names = fast.split(plain[row]->labels);
      for (Index k = 0; k < labels; ++k) expect(names.at(k) == cells[k], "the labels are equal");
      bool has_point = false;
      for (Index k = 0; k < columns; ++k) {
        const std::optional<double> value = parse_number(cells[labels + k]);
        expect(
            value && (std::isnan(*value) ? std::isnan(values(row, k)) : *value == values(row, k)),
            "the numbers are equal");
        has_point = has_point || cells[labels + k].find('.') != std::string_view::npos;
      }
      expect(has_point == plain[row]->has_point, "the readers see the same decimal points");
    }
  });
  return 0;
}
