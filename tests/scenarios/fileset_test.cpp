#include <cmath>

#include <fmt/format.h>

#include "scenarios/files/data_file.h"
#include "support/base/ordering.h"
#include "support/values/text.h"
#include "tests/support/catch.h"
#include "tests/support/fixtures.h"

namespace hdsim {
namespace {

// PLINK 1.9 simulated the fileset, and exported it with --recode A --keep-allele-order.
struct FilesetFolder : Scratch {
  FilesetFolder() { REQUIRE(shell("cp $SOURCE/tests/fixtures/fileset/* .").status == 0); }

  [[nodiscard]] DataFile read_bed(DataFileOptions options = {}) const {
    for (std::string* path : {&options.response_file, &options.covariate_file}) {
      if (!path->empty()) *path = (*this / *path).string();
    }
    return read_data_file((*this / "small.bed").string(), options);
  }

  [[nodiscard]] std::string refusal(const std::string& change) const {
    const Run run = shell(change + "; hdsim fit small.bed --method sis");
    CHECK(run.status == 2);
    return run.err;
  }
};

}  // namespace

TEST_CASE("A fileset reads as PLINK exports it, with means for its missing calls",
          "[files][plink]") {
  const FilesetFolder folder;
  const DataFile file = folder.read_bed();
  const std::vector<CsvRow> exported = csv_rows(replace_all(folder.read("small.raw"), " ", ","));
  REQUIRE(file.data.x.size() == 0);
  REQUIRE(file.data.rows() == std::ssize(exported));
  Index missing = 0;
  for (Index j = 0; j < file.data.column_count(); ++j) {
    const std::string name = exported[0].lower_bound(file.data.names[j] + "_")->first;
    const Vector column = file.data.column(j);
    for (Index i = 0; i < column.size(); ++i) {
      const double call = number(exported[i], name);
      missing += std::isnan(call) ? 1 : 0;
      REQUIRE(column[i] == Approx(std::isnan(call) ? column.mean() : call));
      REQUIRE(file.data.y[i] == number(exported[i], "PHENOTYPE") - 1);
    }
  }
  CHECK(missing > 0);
  CHECK_THAT(listed(file.notes),
             says(fmt::format("{} missing calls", missing)) && says("relatives"));
}

TEST_CASE("Packed and dense genotypes give the same answers", "[files][plink]") {
  Dataset packed = FilesetFolder().read_bed().data;
  packed.family = GENERATE(Family::gaussian, Family::binomial);
  for (const MethodEntry& entry : registry().methods()) {
    if (!contains(entry.families, packed.family) || entry.traits.runs_command) continue;
    CAPTURE(entry.name);
    std::string options = entry.name == "oracle"      ? "support = [1]\n"
                          : entry.name == "loco-test" ? "hypothesis = '" + packed.names[0] + "=0'\n"
                                                      : "";
    for (const char* key : {"resamples", "splits", "draws", "sweeps"}) {
      if (registry().has_option(entry.name, key)) options += fmt::format("{} = 20\n", key);
    }
    const Result dense = fit_method(packed.dense(), entry.name, options);
    const Result own = fit_method(packed, entry.name, options);
    for (const auto& [field, values] : dense.fields()) {
      for (Index row = 0; row < dense.size(); ++row)
        REQUIRE(fmt::format("{}", own.get(row, field)) == fmt::format("{}", values[row]));
    }
  }
}

TEST_CASE("SNPs are kept as PLINK's own filters keep them", "[files][plink]") {
  const FilesetFolder folder;
  CHECK(folder.read_bed({.maf = 0.25, .max_missing = 0.04}).data.names ==
        split(folder.read("filtered.snplist"), '\n'));
  const DataFile part = folder.read_bed({.region = {"chrX", "1:3-4"}});
  CHECK(part.loci.position.size() == 8);
  CHECK(part.loci.chromosomes == std::vector<std::string>{"1", "X"});
  CHECK_THROWS_WITH(folder.read_bed({.region = {"7"}}), says("the chromosomes are 1 and X"));
  CHECK_THROWS_WITH(folder.read_bed({.region = {"1:9-2"}}), says("two positions"));
}

TEST_CASE("Phenotypes and covariates are matched by sample, from PLINK's files or any table",
          "[files][plink]") {
  const FilesetFolder folder;
  REQUIRE(folder
              .shell(R"(awk '{print $1, $2, NR == 2 ? -9 : NR}' small.fam | tac | tail -n +2 > p.txt
      awk 'BEGIN {print "FID\tIID\tage"} {print $1 "\t" $2 "\t" NR % 7}' small.fam > c.txt
      awk 'BEGIN {print "sex,id,y,cage"} {print (NR % 2 ? "F," : "M,") $2 "," NR ",c" NR % 9}' small.fam > p.csv)")
              .status == 0);
  const DataFile plink = folder.read_bed({.response_file = "p.txt",
                                          .methods = {parse_toml("forced = 'age'", "")},
                                          .covariate_file = "c.txt"});
  CHECK(plink.data.rows() == 59);
  CHECK(plink.data.y.head(2) == Vector{{1, 3}});
  CHECK(plink.data.column(12).head(2) == Vector{{1, 3}});
  const Scratch::Run run = folder.shell(
      "hdsim fit small.bed --response-file p.csv --method classical --set forced=sex --set "
      "cluster=cage --format csv --out report");
  CHECK_THAT(run.err, says("9 clusters"));
  const std::vector<CsvRow> rows = csv_rows(run.out);
  CHECK((rows.at(12).at("chromosome") == "X" && rows[12].at("position") == "12"));
  CHECK((rows.at(13).at("term") == "sex_M" && rows[13].at("chromosome") == "NA"));
  for (const char* figure : {"manhattan", "qq"})
    CHECK_THAT(folder.read("report/report.md"), says(fmt::format("figures/{}.svg", figure)));
  folder.write("s.toml",
               "replicates = 2\nmethod = [{name = 'sis'}]\ndata = {design = 'small.bed', region = "
               "1, coefficients = {count = 1}}");
  CHECK_THAT(folder.shell("hdsim run s.toml").err, says("n = 61, p = 6"));
  CHECK_THAT(folder.shell("hdsim audit small.bed --region 1 --method sis --replicates 2").out,
             says("left out 6 SNPs") && !says("‹"));
}

TEST_CASE("A fileset that cannot be read is refused with the cause", "[files][plink][hard]") {
  CHECK_THAT(FilesetFolder().refusal("truncate -s -1 small.bed"), says("truncated"));
  CHECK_THAT(FilesetFolder().refusal("sed -i 1d small.bim"), says("not one fileset"));
  CHECK_THAT(FilesetFolder().refusal("printf 'l\\033\\000' | dd of=small.bed conv=notrunc"),
             says("sample-major"));
  CHECK_THAT(FilesetFolder().refusal("echo 'chr1 1 2' > small.bed"), says("not a PLINK 1 .bed"));
  CHECK_THAT(FilesetFolder().refusal("sed -i '2s/per1/per0/g' small.fam"),
             says("line 2: the sample 'per0 per0' is repeated"));
  CHECK_THAT(FilesetFolder().refusal("sed -i 's/ [12]$/ -9/' small.fam"), says("--response-file"));
  CHECK_THAT(FilesetFolder().refusal("rm small.bim"), says("small.bim"));
}

TEST_CASE("A workbook's sheet reads as its CSV does, and a date is no number", "[files]") {
  const std::string path = source_path("tests/fixtures/sheets.xlsx").string();
  const DataFile file = read_data_file(path, {.drop_missing = true});
  CHECK(file.data.names == std::vector<std::string>{"dose, mg", "größe", "treated"});
  CHECK(file.data.x.col(0) == Vector{{0.1, 1e-7, 1234.567, 4}});
  CHECK(file.data.x.col(2) == Vector{{1, 0, 1, 0}});
  CHECK_THAT(listed(file.notes), says("has 2 sheets, and 'first' is read"));
  CHECK_THROWS_WITH(read_data_file(path, {}),
                    says("(line 5), column 'größe': the cell is missing"));
  CHECK_THROWS_WITH(read_data_file(path, {.sheet = "Dates"}), says("'2024-03-01' is not a number"));
  CHECK_THROWS_WITH(read_data_file(path, {.sheet = "none"}),
                    says("its sheets are 'first' and 'dates'"));
  const Scratch scratch;
  scratch.write("cut.xlsx", file_text(path).substr(0, 2000));
  CHECK_THROWS_WITH(read_data_file((scratch / "cut.xlsx").string(), {}), says("damaged"));
}

}  // namespace hdsim
