// Files as other programs save them, and data that are probably not what their owner means.

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "scenarios/files/data_file.h"
#include "support/base/ordering.h"
#include "support/values/text.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

constexpr auto kNoResponse = DataFileOptions::Response::ignored;

std::string saved_path(const std::string& name) {
  return source_path("tests/fixtures/faults/" + name);
}

DataFile read_saved(const std::string& name, const DataFileOptions& options = {}) {
  return read_data_file(saved_path(name), options);
}

DataFile read_typed(std::string_view text, DataFileOptions options = {},
                    std::string_view response = "") {
  const Scratch scratch;
  scratch.write("data.csv", text);
  scratch.write("response.csv", response);
  if (!response.empty()) options.response_file = scratch / "response.csv";
  return read_data_file(scratch / "data.csv", options);
}

std::string warnings_in(const DataFile& file) {
  std::string all;
  for (const std::string& note : file.notes) {
    if (note.starts_with("warning: ")) all += note + "\n";
  }
  return all;
}

// Most of the files hold this one data set, here with plain names and one more column.
Dataset common_data() { return read_saved("true-false-column.csv", {.drop = {"smoker"}}).data; }

std::vector<Value> one_method(const std::string& table) { return {parse_toml(table, "test")}; }

}  // namespace

TEST_CASE("Two files are paired by identifiers, not by row numbers", "[files][hard]") {
  const std::string response = saved_path("r-phenotype-with-row-numbers.csv");
  for (const DataFileOptions& options : {DataFileOptions{.response_file = response},
                                         {.response_file = response, .row_names = "sample"},
                                         {.response_file = response, .drop = {"sample"}}}) {
    const Dataset data = read_saved("r-expression-with-row-numbers.csv", options).data;
    CHECK(data.x == common_data().x);
    CHECK(data.y == common_data().y);
  }
  const Vector y{{1.5, 2.5, 4}};
  const std::string numbered = ",patient_id,a\n0,17,1\n1,5,3\n2,9,2\n";
  CHECK(read_typed(numbered, {}, ",patient_id,y\n0,9,4\n1,17,1.5\n2,5,2.5\n").data.y == y);
  CHECK(read_typed(numbered, {}, "patient_id,y\n009,4\n017,1.5\n005,2.5\n").data.y == y);
  CHECK(read_typed(numbered, {}, "y,patient_id\n4,9\n1.5,17\n2.5,5\n").data.y == y);
  CHECK(read_typed(",id,a\n1,3,1\n2,1,3\n3,2,2\n", {}, "id,y\n1,2.5\n2,4\n3,1.5\n").data.y == y);
  CHECK(read_typed(",sample,a\n1,1,1\n2,2,3\n3,3,2\n", {}, ",id,y\n1,3,4\n2,1,1.5\n3,2,2.5\n")
            .data.y == y);
  CHECK(read_typed("gene,r,s,t\na,1,3,2\n", {.row_names = "tag", .transpose = true},
                   "n,tag,y\n1,t,4\n2,r,1.5\n3,s,2.5\n")
            .data.y == y);
  CHECK_THROWS_WITH(read_typed(",id,a\n1,s-1,1\n2,s-2,3\n3,s-3,2\n", {},
                               ",id,y\n1,s.3,4\n2,s.1,1.5\n3,s.2,2.5\n"),
                    says("share only row numbers"));
  CHECK_THROWS_WITH(
      read_typed(",tag,a\n1,71,1\n2,72,3\n3,73,2\n", {}, ",tag,y\n1,73,4\n2,71,1.5\n3,72,2.5\n"),
      says("row numbers do not pair"));
  CHECK_THAT(warnings_in(read_typed(",a\n1,1\n2,3\n3,2\n", {}, ",y\n1,1.5\n2,2.5\n3,4\n")),
             says("row numbers"));
}

TEST_CASE("A header of numbers is recognised, or the doubt is stated", "[files][hard]") {
  const Dataset genes = read_saved("entrez-id-header.csv", {.response_use = kNoResponse}).data;
  CHECK(genes.x.rows() == 100);
  CHECK(genes.names[0] == "7157");
  CHECK(read_saved("entrez-id-header.csv", {.response_use = kNoResponse, .header = false})
            .data.x.rows() == 101);
  const std::string counts = "7157,672,675\n1,2,3\n4,0,2\n3,3,1\n0,5,2\n2,2,4\n";
  CHECK_THAT(warnings_in(read_typed(counts, {.response_use = kNoResponse})), says("‹header› yes"));
  const DataFile told = read_typed(counts, {.response = {"672"}, .header = true});
  CHECK(told.data.y == Vector{{2, 0, 3, 5, 2}});
  CHECK(warnings_in(told).empty());
  CHECK(read_typed("1.5,NA,3\n1,2,3\n4,0,2\n3,3,1\n",
                   {.response_use = kNoResponse, .drop_missing = true})
            .data.names[0] == "x1");

  const Scratch scratch;
  for (const char* text :
       {"7157,672\n2,1\n1,3\n", "2,1\n1,3\n", "gene,a,b\na,2,1\nb,1,3\n", "a,b,\na,2,1\nb,1,3\n"}) {
    scratch.write("sigma.csv", text);
    CHECK(read_positive_definite_matrix(scratch / "sigma.csv") == Matrix{{2, 1}, {1, 3}});
  }
}

TEST_CASE("A header that is one column off is realigned or refused", "[files][hard]") {
  const Dataset data = read_saved("write-table-resaved-by-spreadsheet.csv").data;
  CHECK(data.x == common_data().x);
  CHECK(data.y == common_data().y);
  CHECK_THROWS_WITH(read_typed("a,y,\n7,1,2\n3,2,5\n9,4,4\n"), says("one column off"));
}

TEST_CASE("PLINK's layout and missing codes are known", "[files][hard]") {
  CHECK_THROWS_WITH(read_saved("plink-phenotype-minus9.raw"), says("‹drop_missing›"));
  const Dataset data = read_saved("plink-phenotype-minus9.raw", {.drop_missing = true}).data;
  CHECK(data.family == Family::binomial);
  CHECK(data.y.size() == 192);
  CHECK(data.y.sum() == 94);
  CHECK(data.names.size() == 13);
  CHECK(read_typed("id,a\nb,1\nc,3\nd,2\ne,7\n", {.drop_missing = true},
                   "FID IID bmi\nf b 20.5\nf c -9\nf d 0\nf e 31\n")
            .data.y == Vector{{20.5, 0, 31}});
}

TEST_CASE("Gene tables are read as they are saved", "[files][hard]") {
  const bool transpose = GENERATE(false, true);
  const Dataset geo =
      read_saved("geo-series-matrix.txt",
                 {.response_file = saved_path("geo-pheno.csv"), .transpose = transpose})
          .data;
  CHECK(geo.x == common_data().x);
  CHECK(geo.y == common_data().y);
  const DataFileOptions options{.response_file = saved_path("featurecounts-samples.csv"),
                                .transpose = transpose};
  const Dataset gct = read_saved("expression-table.gct", options).data;
  REQUIRE(gct.x.cols() == 15);
  CHECK(gct.x(1, 0) == 183);
  CHECK(gct.y == common_data().y);
  for (const char* name : {"featurecounts-table.txt", "htseq-summary-rows.tsv"}) {
    const Dataset data = read_saved(name, options).data;
    REQUIRE(data.names == gct.names);
    CHECK(data.x == gct.x);
  }
  CHECK(read_typed("#1.3\n2\t3\t1\t1\nid\tsymbol\ta\tb\tc\nsex\tna\tM\tF\tF\ng\tTP53\t1\t2\t4\n"
                   "y\tna\t3\t1\t2\n")
            .data.x == Vector{{1, 2, 4}});
  CHECK(read_typed("gene,symbol,a,b,c\ng,TP53,1,2,4\ny,none,3,1,2\n",
                   {.drop = {"symbol"}, .transpose = true})
            .data.x == Vector{{1, 2, 4}});
  for (const char* name : {"geo-series-matrix.txt", "expression-table.gct"}) {
    const std::string text = file_text(saved_path(name));
    CHECK_THROWS_WITH(read_typed(text.substr(0, text.rfind('\n', text.size() - 2)), options),
                      says("cut short"));
  }
}

TEST_CASE("Suspicious data raise a warning with the place and the remedy", "[files][hard]") {
  const auto [name, place, remedy] = GENERATE(table<std::string, std::string, std::string>(
      {{"missing-code-minus999.csv", "row 4 (line 5), column 'x1'", "‹missing› -999"},
       {"one-outlying-row.csv", "row 1 (line 2)", "delete the row"},
       {"numeric-sample-id.csv", "'sample_id'", "‹row_names› sample_id"},
       {"poisson-with-offset.csv", "'y'", "‹family› poisson"},
       {"correlation-matrix-as-data.csv", "symmetric", "the observations"},
       {"graph-one-column-in-other-units.csv", "'g8'", "‹scale›"}}));
  DataFileOptions options;
  if (name.starts_with("corr") || name.starts_with("graph"))
    options = {.response_use = kNoResponse,
               .methods = {registry().column_options(parse_toml("name = 'glasso'", "test"))}};
  const std::string warnings = warnings_in(read_saved(name, options));
  CHECK_THAT(warnings, says(place));
  CHECK_THAT(warnings, says(remedy));
  CHECK(std::count(warnings.begin(), warnings.end(), '\n') == 1);
}

TEST_CASE("A row of totals, or a sample taken as names, raises a warning", "[files][hard]") {
  CHECK_THAT(warnings_in(read_typed(",y,a\nr,1,2\ns,2,3\nt,4,1\nTotal,7,6\n")), says("'Total'"));
  CHECK_THAT(warnings_in(read_typed("r,s,t,u\n2.5,1,2,3\n0.5,4,1,1\n",
                                    {.response_use = kNoResponse, .transpose = true})),
             says("put a column of names"));
}

TEST_CASE("Simulated data raise no warning, and a planted code always does", "[files][hard]") {
  const Family family = GENERATE(Family::gaussian, Family::binomial, Family::poisson);
  for (Index replicate = 1; replicate <= 12; ++replicate) {
    const Dataset data = simulated(family, 20 * replicate, replicate % 2 == 0 ? 8 : 300, replicate);
    RawTable table{.source = "test", .names = data.names};
    table.names.emplace_back("y");
    table.values.resize(data.x.rows(), data.x.cols() + 1);
    table.values << data.x, data.y;
    CHECK(warnings_in(interpret_table(table, {.family = family})).empty());
    table.values(replicate, 5) = replicate % 3 == 0 ? 9999 : -99;
    CHECK_THAT(warnings_in(interpret_table(table, {.family = family})), says("'x6'"));
  }
}

TEST_CASE("Missing codes, logical columns and unmatched samples", "[files][hard]") {
  Indices rows = first_indices(60);
  std::erase_if(rows, [](Index row) { return row == 3 || row == 9 || row == 20; });
  const Matrix complete = common_data().x(rows, Eigen::indexing::all);
  CHECK(read_saved("spss-null-cells.csv", {.drop_missing = true}).data.x == complete);
  CHECK(read_saved("stata-extended-missing.csv", {.drop_missing = true}).data.x == complete);
  CHECK(
      read_saved("missing-code-minus999.csv", {.drop_missing = true, .missing = {"-999"}}).data.x ==
      complete);
  CHECK(read_typed("y,a\n1,-9.0\n2,NA\n3,1\n4,2\n6,4\n", {.drop_missing = true, .missing = {"-9"}})
            .data.y == Vector{{3, 4, 6}});
  CHECK_THROWS_WITH(read_typed("y,a,b\n#NULL!,,1\n3,1,2\n4,2,1\n6,4,0\n"), says("missing"));
  const Dataset regions =
      read_saved("region-code-NA-quoted.csv", {.categorical = {"region"}, .missing = {""}}).data;
  CHECK(regions.names.back() == "region_NA");
  CHECK(regions.x.rightCols(1).sum() == 16);
  CHECK(read_saved("true-false-column.csv").data.x.col(12).head(3) == Vector{{1, 0, 0}});

  DataFileOptions geo{.response_file = saved_path("geo-pheno.csv"), .drop_missing = true};
  CHECK_THAT(warnings_in(read_saved("geo-null-probe.txt", geo)), says("‹drop_missing_columns›"));
  geo.drop_missing_columns = true;
  CHECK(read_saved("geo-null-probe.txt", geo).data.x.size() == 60 * 11);
  DataFileOptions fewer{.response_file = saved_path("phenotypes-for-fewer-samples.csv")};
  CHECK_THROWS_WITH(read_saved("expression-table.gct", fewer), says("‹drop_unmatched›"));
  fewer.drop_unmatched = true;
  CHECK(read_saved("expression-table.gct", fewer).data.y == common_data().y.head(50));
}

TEST_CASE("A file that cannot be read is refused with its format or the cause", "[files][hard]") {
  CHECK_THROWS_WITH(read_saved("stata-file.dta"), says("Stata"));
  CHECK_THROWS_WITH(read_saved("spss-file.sav"), says("SPSS"));
  CHECK_THROWS_WITH(read_saved("sas-transport-file.xpt"), says("SAS transport"));
  CHECK_THROWS_WITH(read_typed("y,a,notes\n1,2,\n2,3,\n4,1,\n", {.drop_missing = true}),
                    says("column 'notes' is empty"));
  for (const char* units : {"kg,cm,mg/L", "kg,,cm", "furlongs,stone,pecks"}) {
    CHECK_THROWS_WITH(read_typed(fmt::format("y,a,b\n{}\n1,2,3\n2,3,1\n4,1,1\n", units)),
                      says("row of units"));
  }
  const Scratch scratch;
  REQUIRE(scratch
              .shell(R"(printf 'y,a\n1,2\n2,3\n4,1\n' | gzip > a.gz
                           (cat a.gz; echo 5,5) > text.gz
                           (cat a.gz; echo 5,5 | gzip; head -c 9 /dev/zero) > two.gz
                           head -c 1048576 /dev/zero | tr '\0' 1 | gzip > part
                           for k in $(seq 260); do cat part; done > long.gz; echo >> long.gz)")
              .status == 0);
  CHECK_THROWS_WITH(read_data_file(scratch / "text.gz", {}), says("appended"));
  CHECK(read_data_file(scratch / "two.gz", {}).data.y == Vector{{1, 2, 4, 5}});
  // The fault at this file's end is never reached.
  CHECK_THROWS_WITH(read_data_file(scratch / "long.gz", {}), says("longer than the limit"));
}

TEST_CASE("Columns that a method names are kept, and an offset is not scaled", "[files][hard]") {
  const Vector exposure = read_saved("poisson-with-offset.csv").data.x.col(5);
  for (const char* method : {"offset = 'log_exposure'", "offset = [6]"}) {
    CHECK(read_saved("poisson-with-offset.csv", {.scale = true, .methods = one_method(method)})
              .data.x.col(5) == exposure);
  }
  const std::string text = "y,a,b-1,b,c\n1,10,1,1,NA\n2,30,2,1,1\n4,70,1,2,2\n5,20,2,2,3\n";
  for (const char* method : {"forced = 'a,b-1'", "penalty_weights = { b-1 = 2 }",
                             "hypothesis = { h = 'a-2*b-1=0' }", "zeros = 'a:b-1'"}) {
    CHECK(
        read_typed(
            text, {.most_variable = 1, .drop_missing_columns = true, .methods = one_method(method)})
            .data.names == std::vector<std::string>{"a", "b-1"});
  }
  CHECK_THROWS_WITH(
      read_typed(text, {.drop_missing_columns = true, .methods = one_method("forced = 'c'")}),
      says("the column stays"));

  const Scratch scratch;
  scratch.write("counts.csv", file_text(saved_path("poisson-with-offset.csv")));
  scratch.write("study.toml",
                "[data]\nfile = 'counts.csv'\nfamily = 'poisson'\nscale = true\nheader = true\n"
                "missing = [-999]\ndrop_missing_columns = true\ndrop_unmatched = true\n"
                "[[method]]\nname = 'lasso'\noffset = 'log_exposure'\n");
  CHECK(number(csv_rows(scratch.shell("hdsim generate study.toml").out)[0], "log_exposure") ==
        2.854);
  const auto fit =
      csv_rows(scratch
                   .shell("hdsim fit counts.csv --method lasso --family poisson --scale "
                          "--set offset=log_exposure --set lambda=0.001 --format csv")
                   .out);
  CHECK(std::abs(number(fit.at(1), "estimate") - 0.4) < 0.03);
}

TEST_CASE("Nesting is limited before a study is parsed", "[files][hard]") {
  std::string key = "a";
  for (int k = 0; k < 200'000; ++k) key += ".a";
  for (const std::string& text :
       {key + " = 1", "[" + key + "]", "[[" + key + "]]",
        "s = '''it's''''\nb = [{ " + key + " = 1 }]", "a = " + std::string(200'000, '[')}) {
    CHECK_THROWS_WITH(parse_toml(text, "study.toml"), says("limit of 100 levels"));
  }
  CHECK_THROWS_WITH(parse_assignment("x={" + key + "=1}"), says("limit of 100 levels"));
  CHECK_THROWS_WITH(Value().set_path(key, {}), says("limit of 100 levels"));
  CHECK(parse_assignment("x=" + key).second.text == key);
  std::string wide = "# " + key + "\ntext = \"\\\"" + key + "\"\nlist = [";
  for (int k = 0; k < 300; ++k) wide += "[0.5, { a.b = 1.5 }], ";
  wide += "]\n";
  for (int k = 0; k < 300; ++k) wide += "[[m.n]]\nx.y = 0.5\n";
  CHECK(parse_toml(wide, "study.toml").find("list")->items.size() == 300);
}

TEST_CASE("A whole number with leading zeros is decimal", "[files][hard]") {
  CHECK(parse_assignment("data.n=010").second.integer == 10);
  CHECK(parse_assignment("sweep.data.n=[010, 0, 100, 00.05]").second.inline_toml() ==
        "[10, 0, 100, 0.05]");
  CHECK(parse_assignment("name=007").second.text == "007");
  const Scratch scratch;
  scratch.write("s.toml", "[data]\nn = 5\np = 2\n[[method]]\nname = 'classical'\n");
  const Scratch::Run plain = scratch.shell("hdsim generate s.toml --seed 10 --replicate 9");
  REQUIRE(plain.status == 0);
  CHECK(scratch.shell("hdsim generate s.toml --seed 010 --replicate=009").out == plain.out);
  CHECK(scratch.shell("hdsim generate s.toml --set seed=010 --replicate 09").out == plain.out);
  CHECK(scratch.shell("hdsim generate s.toml --seed 99999999999999999999").status == 2);
}

}  // namespace hdsim
