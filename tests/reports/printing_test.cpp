#include "reports/formats/latex_text.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {

TEST_CASE("LaTeX gets a command for each Greek letter, and never a broken character", "[reports]") {
  CHECK(escape_latex("IL1β") == "IL1\\ensuremath{\\beta}");
  CHECK(escape_latex("Ωω₂") == "\\ensuremath{\\Omega}\\ensuremath{\\omega}\\ensuremath{{}_2}");
  CHECK(escape_latex("ę基") == "\\unichar{0119}{ę}\\unichar{57FA}{基}");
  CHECK(escape_latex("a\xC3") == "a{[}U+FFFD]");
}

TEST_CASE("A gnuplot without pdfcairo still draws the SVG figures", "[reports][hard]") {
  const Scratch scratch;
  scratch.write("study.toml",
                "replicates = 2\n[data]\nn = 20\np = 2\n[[method]]\nname = 'classical'");
  scratch.write("gnuplot", R"(#!/bin/sh
[ "$1" = --version ] || sed s/pdfcairo/absent/g "$2" | "$REAL_GNUPLOT"
)");
  const Scratch::Run run = scratch.shell(
      "chmod +x gnuplot; REAL_GNUPLOT=$(command -v gnuplot) PATH=$PWD:$PATH hdsim run study.toml "
      "--out out");
  CHECK(run.status == 0);
  CHECK_THAT(run.err, says("SVG only"));
  CHECK_THAT(scratch.read("out/report.html"), says("data:image/svg+xml"));
}

}  // namespace hdsim
