#include "scenarios/files/data_file.h"

#include <algorithm>

#include "methods/core/random.h"
#include "scenarios/files/delimited.h"
#include "scenarios/files/text_file.h"
#include "support/values/text.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

constexpr std::string_view kClean = "y,a,b\n1.5,-2,0.25\n2.5,3,1.5\n4,0.5,7\n-1,6,8\n";

DataFile read_bytes(std::string_view bytes, const DataFileOptions& options = {}) {
  const Scratch scratch;
  scratch.write("data.csv", bytes);
  return read_data_file(scratch / "data.csv", options);
}

void expect_clean(const Dataset& data) {
  REQUIRE(data.names == std::vector<std::string>{"a", "b"});
  REQUIRE(data.x.rows() == 4);
  CHECK(data.x == Matrix{{-2, 0.25}, {3, 1.5}, {0.5, 7}, {6, 8}});
  CHECK(data.y == Vector{{1.5, 2.5, 4, -1}});
}

std::string as_utf16(std::string_view text, bool little) {
  std::string wide = little ? "\xFF\xFE" : "\xFE\xFF";
  for (const char letter : text)
    wide += little ? std::string{letter, '\0'} : std::string{'\0', letter};
  return wide;
}

}  // namespace

TEST_CASE("A table reads the same however it was saved", "[files][hard]") {
  const std::string clean(kClean);
  const std::vector<std::string> variants{
      clean,
      replace_all(clean, ",", "\t"),
      replace_all(clean, ",", "   "),
      replace_all(clean, ",", " , "),
      replace_all(clean, ",", "|"),
      replace_all(replace_all(clean, ",", ";"), ".", ","),
      replace_all(replace_all(clean, ",", "\t"), ".", ","),
      "sep=;\n" + replace_all(clean, ",", ";"),
      "\xEF\xBB\xBF" + clean,
      as_utf16(clean, true),
      as_utf16(clean, false),
      replace_all(clean, "\n", "\r\n"),
      replace_all(clean, "\n", "\r"),
      clean.substr(0, clean.size() - 1),
      replace_all(clean, "\n", "\n\n,,\n"),
      replace_all(clean, "\n", ",\n"),
      replace_all(clean, ",", ",,"),
      replace_all(clean, "-", "\xE2\x88\x92"),
      "# made on Monday, by hand, \"roughly\n" + clean + "# the end\n",
      "Yield trial\n\n" + clean,
      "Yield trial,,\n" + clean,
      "My small trial\n" + replace_all(clean, ",", " "),
      replace_all(clean, ",", ";"),
      "Trial of 2020, second run\n" + clean,
      "# " + clean,
      replace_all(clean, "y,", "Y,"),
      "\"y\",\"a\",\"b\"\n\"1.5\",\"-2\",\"0.25\"\n2.5,3,1.5\n4,.5,7e0\n-1,+6,8\n",
      "\"\",\"y\",\"a\",\"b\"\n\"1\",1.5,-2,0.25\n\"2\",2.5,3,1.5\n\"3\",4,0.5,7\n\"4\",-1,6,8\n",
      "y a b\nr1 1.5 -2 0.25\nr2 2.5 3 1.5\nr3 4 0.5 7\nr4 -1 6 8\n",
      "y,a,b\n1,1.5,-2,0.25\n2,2.5,3,1.5\n3,4,0.5,7\n4,-1,6,8\n"};
  for (const std::string& variant : variants) {
    CAPTURE(variant);
    expect_clean(read_bytes(variant).data);
  }
}

TEST_CASE("Gzip, genes in rows and a separate response read the same too", "[files][hard]") {
  const Scratch scratch;
  scratch.write("clean.csv", kClean);
  REQUIRE(scratch.shell("gzip -k clean.csv && head -c 40 clean.csv.gz > cut.gz").status == 0);
  expect_clean(read_data_file(scratch / "clean.csv.gz", {}).data);
  CHECK_THROWS_WITH(read_data_file(scratch / "cut.gz", {}), says("cut short"));
  std::vector<std::string> notes;
  CHECK_THROWS_WITH(read_text_file(scratch / "clean.csv.gz", notes, 20), says("limit"));

  expect_clean(read_bytes("gene,s1,s2,s3,s4\na,-2,3,0.5,6\nb,0.25,1.5,7,8\ny,1.5,2.5,4,-1\n",
                          {.transpose = true})
                   .data);
  scratch.write("response.csv", "sample,outcome\ns4,-1\ns9,0\ns1,1.5\ns3,4\ns2,2.5\n");
  const std::string response = scratch / "response.csv";
  expect_clean(read_bytes(",s1,s2,s3,s4\na,-2,3,0.5,6\nb,0.25,1.5,7,8\n",
                          {.response_file = response, .transpose = true})
                   .data);
  expect_clean(
      read_bytes("id,a,b\ns1,-2,0.25\ns2,3,1.5\ns3,0.5,7\ns4,6,8\n", {.response_file = response})
          .data);
  CHECK_THROWS_WITH(read_bytes(",a\ns1,1\ns2,2\ns7,3\n", {.response_file = response}),
                    says("no row named 's7'"));
}

TEST_CASE("Names are decoded, and repeats get suffixes with a warning", "[files][hard]") {
  const DataFile file =
      read_bytes("y,caf\xE9,g,g,g.1,\"x, \"\"q\"\"\"\n1,2,3,4,5,6\n2,3,4,5,6,7\n3,1,1,1,1,1\n");
  CHECK(file.data.names == std::vector<std::string>{"caf\xC3\xA9", "g", "g.2", "g.1", "x, \"q\""});
  CHECK_THAT(file.notes[0], says("n = 3, p = 5, response 'y', family gaussian"));
  CHECK_THAT(file.notes.back(), says("repeated"));
}

TEST_CASE("A two-valued response is binomial, and its coding is stated", "[files][hard]") {
  const std::string table = "tissue,a\ntumour,1\nnormal,2\ntumour,3\n";
  const DataFile file = read_bytes(table, {.response = {"tissue"}});
  CHECK(file.data.y == Vector{{1, 0, 1}});
  CHECK_THAT(file.notes[0], says("family binomial; 1 is 'tumour'"));
  CHECK(read_bytes(table, {.response = {"tissue"}, .positive = "normal"}).data.y ==
        Vector{{0, 1, 0}});
  CHECK(read_bytes("y,a\n10,1\n9,2\n10,3\n").data.y == Vector{{1, 0, 1}});
  CHECK(read_bytes("y,a\n10,1\n9,2\n10,3\n", {.family = Family::gaussian}).data.y ==
        Vector{{10, 9, 10}});
}

TEST_CASE("Missing cells and text columns are dropped or coded only when asked", "[files][hard]") {
  expect_clean(
      read_bytes(std::string(kClean) + "3,NA,1\n#N/A,1,1\n5,1,\n", {.drop_missing = true}).data);
  const std::string table = "y,site,a\n1,north,5\n2,east,6\n3,west,8\n5,north,7\n";
  CHECK(read_bytes(table, {.drop = {"site"}}).data.names == std::vector<std::string>{"a"});
  CHECK_THROWS_WITH(read_bytes(table, {.drop = {"site,a"}}), says("no predictor columns"));
  const Dataset coded = read_bytes(table, {.categorical = {"site"}}).data;
  CHECK(coded.names == std::vector<std::string>{"site_north", "site_west", "a"});
  CHECK(coded.x.col(0) == Vector{{1, 0, 0, 1}});
}

TEST_CASE("A bad table is refused with the place and the cause", "[files][hard]") {
  const auto [bytes, message] = GENERATE(table<std::string, std::string>(
      {{"y,a\n1,2\n2,\n3,4\n", "row 2 (line 3), column 'a': the cell is missing"},
       {"y,a\n1,2\n#N/A,3\n3,4\n5,6\n", "row 2 (line 3), column 'y': the cell is missing"},
       {"y,a\n1,2\n2,high\n3,4\n", "column 'a': 'high' is not a number"},
       {"y,a\n1,2\n2,Inf\n3,4\n", "row 2 (line 3), column 'a': the value is infinite"},
       {"y,a,b\n1,2,3\n2,3\n3,4,5\n4,5,6\n", "row 2 (line 3) has 2 cells"},
       {"y,a\n1,2\n2,3,4\n3,4\n4,5\n", "row 2 (line 3) has 3 cells"},
       {"y\ta\n1\t1,234\n2\t2,500\n3\t12\n", "thousands separator"},
       {"y;a\n1.5;1,25\n2;2\n3;1\n", "one decimal mark"},
       {"y;a\n1;1.788\n2;699\n3;1.592\n", "‹decimal› point"},
       {"y,a\n1,\"2\n2,3\n", "line 2: a quote is opened"},
       {"out,a\n1,2\n2,3\n3,4\n", "no column 'y'"},
       {"y,y,a\n1,2,3\n2,3,4\n3,4,1\n", "both named 'y'"},
       {"1,2\n2,3\n3,4\n", "no header"},
       {"y,a\n7,1\n7,2\n7,3\n", "constant"},
       {"y,a\nno,1\nyes,2\nno,3\nmaybe,1\nyes,1\n",
        "row 4 (line 5), column 'y': the response is 'maybe'"},
       {"", "empty"},
       {"y,a\n", "no rows"},
       {"PK\x03\x04rest", "save the sheet as CSV"},
       {std::string("X\n\0\0\0\3", 6), "write.csv"}}));
  CHECK_THROWS_WITH(read_bytes(bytes), says(message));
}

TEST_CASE("A line past the limit is refused", "[files][hard]") {
  CHECK_THROWS_WITH(split_records(std::string(kMostLineBytes + 1, 'x'), "long.csv"),
                    says("longer than the limit"));
}

TEST_CASE("A response outside its family is refused by row", "[files][hard]") {
  CHECK_THROWS_WITH(read_bytes("y,a\n1,1\n2.5,2\n3,3\n", {.family = Family::poisson}),
                    says("row 2 (line 3)"));
  CHECK_THROWS_WITH(read_bytes("y,a\n1,1\n2,2\n-3,3\n", {.family = Family::poisson}),
                    says("row 3 (line 4)"));
  CHECK_THROWS_WITH(read_bytes("y,a\n0,1\n1,2\n2,3\n0,4\n1,5\n", {.family = Family::binomial}),
                    says("row 3 (line 4)"));
}

TEST_CASE("The quick reader of plain rows agrees with the careful one", "[files][property]") {
  const std::vector<std::string> labels{"a", "\"b,c\"", "\"d\"\"e\"", " f ", "7", "\"\"", "g\"h"};
  const std::vector<std::string> cells{"1",  "-2.5",  "1e-3", "+4", "NA",    "",
                                       " 5", "\"6\"", "0.1",  "7.", "1e999", "8x"};
  Random random(Seed(GENERATE(range(1, 30))));
  // A space before each line's end sends every row to the careful reader.
  std::string quick = ",x,y,z\n";
  std::string careful = quick;
  for (int row = 0; row < 60; ++row) {
    std::string line = labels[random.below(std::ssize(labels))];
    for (int column = 0; column < 3; ++column)
      line += "," + cells[random.below(row % 3 == 2 ? std::ssize(cells) : 3)];
    quick += line + "\n";
    careful += line + " \n";
  }
  std::vector<std::string> notes;
  const RawTable ours = parse_table(quick, "file", {}, notes);
  const RawTable twin = parse_table(careful, "file", {}, notes);
  CHECK(ours.row_names == twin.row_names);
  CHECK(ours.texts == twin.texts);
  CHECK(ours.values.array().isNaN().select(-9, ours.values) ==
        twin.values.array().isNaN().select(-9, twin.values));
}

}  // namespace hdsim
