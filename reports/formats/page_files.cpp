#include <fmt/format.h>

#include "reports/formats/document.h"
#include "support/system/output_file.h"

namespace hdsim {

void write_page(const Document& page, const std::filesystem::path& folder) {
  write_file(folder / "report.html", render_html(page));
  write_file(folder / "report.md", render_markdown(page));
}

void write_latex_tables(const Document& page, const std::filesystem::path& folder,
                        const HiddenMath& math) {
  constexpr std::string_view kFirstLine = "% Written by hdsim. It needs \\usepackage{booktabs}.";
  write_file(folder / "tables.tex", math.restore(render_latex(page)));
  // An earlier report's table must not pass for this one's.
  for (const std::filesystem::path& file : files_that_begin(folder / "tables", kFirstLine))
    std::filesystem::remove(file);
  for (const Block& block : page.blocks) {
    if (const auto* table = std::get_if<Table>(&block)) {
      write_file(folder / "tables" / (table->name + ".tex"),
                 fmt::format("{}\n{}", kFirstLine, math.restore(render_latex(*table))));
    }
  }
}

}  // namespace hdsim
