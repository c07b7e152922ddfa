#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "methods/core/dataset.h"
#include "support/values/value.h"

namespace hdsim {

enum class DecimalMark { detect, point, comma };

struct DataFileOptions {
  enum class Response { required, ignored };

  /// The first of these names that is a column, in any letter case.
  std::vector<std::string> response{"y"};
  /// Graphs and design matrices ignore it: the column is left out if it is there.
  Response response_use = Response::required;
  /// A file that holds the response, matched by row name.
  std::string response_file{};
  /// Unset means binomial for a two-valued response, and otherwise Gaussian.
  std::optional<Family> family{};
  /// The level of a two-valued response that is coded 1. Unset means the later one. For survival
  /// times it is the status of an event.
  std::optional<std::string> positive{};
  /// A column that names the rows.
  std::string row_names{};
  std::vector<std::string> drop{};
  std::vector<std::string> categorical{};
  bool transpose = false;
  bool drop_missing = false;
  DecimalMark decimal = DecimalMark::detect;
  /// Keep only this many columns, those of largest variance.
  std::optional<Index> most_variable{};
  /// Give every column mean 0 and sample standard deviation 1.
  bool scale = false;
  /// Whether the first line names the columns. Unset means that it is judged.
  std::optional<bool> header{};
  /// The codes of a missing cell, in place of the usual words. One may hold several, with commas.
  std::vector<std::string> missing{};
  bool drop_missing_columns = false;
  /// Leave out the rows that the response's file lacks.
  bool drop_unmatched = false;
  /// The [[method]] tables that will use the data. The columns that they name are never dropped
  /// unasked, and an offset, strata, clusters and weights are never scaled.
  std::vector<Value> methods{};
  /// The column that tells whether each time ended in an event. It implies the family cox, which
  /// without it looks for a column called status or event.
  std::string event{};
  /// A column of times of entry. Late entry is not supported, so any is refused.
  std::string entry{};
  /// The sheet of a workbook to read. Empty means the first.
  std::string sheet{};
  /// The rest are for a PLINK fileset. This file supplies columns that methods name, as the
  /// response's own file does.
  std::string covariate_file{};
  /// SNPs are left out if their rarer allele is less frequent than the first of these, or a larger
  /// share of their calls is missing than the second.
  std::optional<double> maf{};
  std::optional<double> max_missing{};
  /// Each is a chromosome, or "7:1000-2000". If there are any, only the SNPs in them are kept.
  std::vector<std::string> region{};
};

/// For each variable of categories, the names of the columns that code it.
using Factors = std::map<std::string, std::vector<std::string>>;

/// Where the SNPs of a fileset lie. They are the data's first columns.
struct Loci {
  /// In the order of the file.
  std::vector<std::string> chromosomes{};
  /// For each SNP, its chromosome's place among those, and its position on it.
  std::vector<double> chromosome{};
  std::vector<double> position{};
};

struct DataFile {
  Dataset data{};
  /// What was read, first; then anything that was changed or passed over.
  std::vector<std::string> notes{};
  Factors factors{};
  /// The columns of strata or clusters that held text, and now hold codes that no method may fit.
  Indices labels{};
  Loci loci{};
};

}  // namespace hdsim
