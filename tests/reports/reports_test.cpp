#include <cmath>

#include "reports/figures/measure_charts.h"
#include "reports/fit/result_table.h"
#include "reports/formats/document.h"
#include "reports/study/pivot.h"
#include "scenarios/files/csv.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {

TEST_CASE("A pivot keeps the order of first appearance", "[reports]") {
  const Table table = pivot({{"b", "m", "x2", "bias", {"1"}},
                             {"b", "m", "x1", "bias", {"2"}},
                             {"a", "m", "x1", "bias", {"3"}}},
                            "term", "Values.");
  CHECK(render_text({.blocks = {table}}) ==
        "Values. Method: m. Measure: bias.\nSetting  x2  x1\nb         1   2\na             3\n");
}

TEST_CASE("Users' text stays text in every format", "[reports][hard]") {
  const std::string text = "<script>`a`|50%_&\\input{x}";
  const Document document{
      text, {Paragraph{text}, Table{.caption = text, .header = {text}, .rows = {{{text}}}}}};
  CHECK_THAT(render_html(document), !says("<script>") && says("&lt;script&gt;"));
  CHECK_THAT(render_markdown(document), !says("<script>") && says("\\`a\\`\\|50%\\_&amp;"));
  CHECK_THAT(render_latex(document),
             !says("\\input") && says("50\\%\\_\\&\\textbackslash{}input\\{x\\}"));
  CHECK(csv_line({"=cmd()", "@x", "-1.5", "a,\"b\"", " +x"}) ==
        "'=cmd(),'@x,-1.5,\"a,\"\"b\"\"\",' +x\n");
}

TEST_CASE("Hostile names pass through SQL, gnuplot and shell scripts, and run nothing",
          "[reports][hard]") {
  const Scratch scratch;
  scratch.write("study.toml", R"toml(name = "../a `touch hit` $(touch hit)"
replicates = 3
[data]
n = 20
p = 3
coefficients = { x1 = 1 }
[groups]
"'%s%n`touch hit`" = [1, 2]
[[setting]]
name = "'; DROP TABLE outcomes; -- \n`touch hit`"
[[method]]
name = "classical"
label = "=cmd()'.system('touch hit').'<script>$(touch hit)"
)toml");
  const Scratch::Run run = scratch.shell(R"sh(hdsim run study.toml && cp -r results/* out &&
      hdsim submit study.toml --out cluster --dry-run --method "=cmd()'.system('touch hit').'<script>\$(touch hit)" &&
      cd cluster && SLURM_ARRAY_TASK_ID=1 sh slurm/array.sh && find .. -name hit | wc -l)sh");
  REQUIRE(run.status == 0);
  CHECK(run.out.ends_with("\n0\n"));
  CHECK_THAT(run.err, !says("warning"));
  CHECK_THAT(scratch.read("out/report.html"), !says("<script>"));
  CHECK_THAT(scratch.read("out/summary.csv"), says("'=cmd()"));
  CHECK_THAT(scratch.read("out/figures/coverage-by-term.svg"), says("%s%n`touch hit`"));
}

TEST_CASE("Edge lists name their nodes, even with colons in the names", "[reports]") {
  Dataset data = reference_graph();
  data.names[0] = "chr1:100";
  data.names[11] = "chr2:7";
  const Result result = fit_method(data, "grass", "keep = 5");
  CHECK(node_names(result) == data.names);
  CHECK(csv_rows(edge_list_csv(result, {})).size() == 5);
}

TEST_CASE("A coverage figure marks the intervals' own level", "[reports]") {
  const auto marked_level = [](const std::string& methods) {
    const Scratch scratch;
    const Summary summary =
        run_toml("replicates = 2\n[data]\nn = 20\np = 2\n" + methods, scratch / "out");
    const Chart chart = measure_charts(summary, headlines(summary)).at(1);
    REQUIRE(chart.name == "coverage-by-term");
    return chart.reference;
  };
  const std::string narrow = "[[method]]\nname = 'classical'\nconfidence = 0.8\n";
  const std::string usual = "[[method]]\nname = 'oracle'\n";
  CHECK(marked_level(usual) == 0.95);
  CHECK(marked_level(narrow + "[[method]]\nname = 'lasso'") == 0.8);
  CHECK(std::isnan(marked_level(narrow + usual)));
}

TEST_CASE("A report is one offline page, and is written without gnuplot too", "[reports]") {
  const Scratch scratch;
  REQUIRE(scratch.shell("hdsim reproduce loco-table-a1 loco-figure3.1 --replicates 2 --out out")
              .status == 0);
  const std::string page = scratch.read("out/loco-table-a1/report.html");
  CHECK_THAT(page, says("80 published values") && says("Inferred:") &&
                       says("src=\"data:image/svg+xml,") && !says("src=\"http") && !says("<link"));
  CHECK_THAT(scratch.read("out/index.html"), says("loco-figure3.1/report.html"));
  CHECK(scratch.read("out/loco-figure3.1/figures/roc.pdf").starts_with("%PDF"));
  CHECK(csv_rows(scratch.read("out/comparison.csv")).size() == 80);
  const std::string summary = scratch.read("out/loco-table-a1/summary.csv");
  const Scratch::Run bare = scratch.shell(
      "rm out/loco-table-a1/summary.csv; program=$(command -v hdsim); PATH=/none $program report "
      "out/loco-table-a1");
  CHECK(bare.status == 0);
  CHECK_THAT(bare.err, says("gnuplot was not found"));
  CHECK(scratch.read("out/loco-table-a1/summary.csv") == summary);
}

}  // namespace hdsim
