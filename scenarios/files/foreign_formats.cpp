#include "scenarios/files/foreign_formats.h"

#include <initializer_list>

#include "support/base/require.h"

namespace hdsim {

void refuse_foreign_format(std::string_view start, const std::string& source) {
  using namespace std::string_view_literals;
  const auto check = [&](std::initializer_list<std::string_view> signatures,
                         std::string_view advice) {
    for (const std::string_view signature : signatures)
      require(!start.starts_with(signature), "{} is {}", source, advice);
  };
  check({"PK\x03\x04"sv, "\xD0\xCF\x11\xE0"sv},
        "a spreadsheet workbook or zip archive. Only one whose name ends in .xlsx can be read; "
        "open it and save the sheet as CSV");
  check({"X\n\0\0\0"sv},
        "an R data file (.rds); in R, run write.csv(readRDS(file), \"data.csv\"), or pass "
        "readRDS(file) to the R package's hd_fit");
  check({"RDX2\n"sv, "RDX3\n"sv},
        "an R data file (.RData); in R, print(load(file)) names the objects in it. Export the "
        "table among them with write.csv, or pass it to the R package's hd_fit");
  check({"\xFD\x37zXZ"sv, "BZh91AY"sv, "\x28\xB5\x2F\xFD"sv, "7z\xBC\xAF"sv, "Rar!\x1A"sv},
        "compressed with something other than gzip; unpack it first (if it is an .rds or .RData "
        "file, read it in R and export it with write.csv)");
  check({"\x1F\x8B"sv}, "compressed twice; unpack it once with gunzip");
  check({"\x89HDF"sv}, "an HDF5 file; export the table as CSV");
  constexpr std::string_view kStata =
      "a Stata data file (.dta); in Stata, run: export delimited using data.csv, nolabel";
  check({"<stata_dta>"sv}, kStata);
  // Before Stata 13, a file starts with its release, its byte order and a 1.
  require(start.size() < 4 || start[0] < 102 || start[0] > 115 ||
              (start[1] != 1 && start[1] != 2) || start[2] != 1,
          "{} is {}", source, kStata);
  check({"$FL2@"sv, "$FL3@"sv},
        "an SPSS data file (.sav); in SPSS, choose File > Export > CSV Data");
  check({"HEADER RECORD*******"sv, "**COMPRESSED** **COMPRESSED**"sv},
        "a SAS transport file (.xpt); export it as CSV with PROC EXPORT, or in R with "
        "write.csv(haven::read_xpt(file), \"data.csv\")");
  check({"\0\0\0\0\0\0\0\0\0\0\0\0\xC2\xEA\x81\x60"sv},
        "a SAS data set (.sas7bdat); export it as CSV with PROC EXPORT");
  check({"PAR1\x15"sv, "ARROW1\0"sv, "FEA1\0"sv},
        "a Parquet or Feather file; export it as CSV, as with to_csv in pandas");
  check({"\x93NUMPY"sv}, "a NumPy array (.npy); export it with numpy.savetxt");
  check({"\x80\x04\x95"sv, "\x80\x05\x95"sv},
        "a Python pickle; export the table as CSV, as with to_csv in pandas");
  check({"MATLAB 5.0 MAT"sv, "MATLAB 7.3 MAT"sv},
        "a MATLAB file (.mat); export it with writematrix or writetable");
  check({"SQLite format 3\0"sv}, "an SQLite database; export the table as CSV");
  check({"\x6C\x1B\x01"sv},
        "a PLINK binary file; give it a name that ends in .bed, beside its .bim and .fam");
  check({"\x6C\x1B\x10"sv, "##fileformat=VCF"sv},
        "a PLINK 2 or VCF file of genotypes; write a .bed file with plink2 --make-bed");
  check({"%%MatrixMarket"sv}, "a Matrix Market file; export the dense matrix as CSV");
  check({"%PDF-"sv, "<!DOCTYPE html"sv, "<!doctype html"sv, "<html"sv, "<?xml"sv},
        "a PDF, HTML or XML document; save the table itself as CSV");
  require(start.size() < 263 ||
              (start.substr(257, 6) != "ustar\0"sv && start.substr(257, 8) != "ustar  \0"sv),
          "{} is a tar archive; unpack it first", source);
}

}  // namespace hdsim
