#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "engine/measures/summary.h"
#include "engine/registry/registry.h"
#include "methods/core/dataset.h"
#include "methods/core/result.h"

namespace hdsim {

using CsvRow = std::map<std::string, std::string>;

std::filesystem::path source_path(const std::string& relative);
std::string file_text(const std::filesystem::path& path);
std::vector<CsvRow> csv_rows(const std::string& text);
/// NaN for NA.
double number(const CsvRow& row, const std::string& column);

/// Files of tests/fixtures/reference.
std::vector<CsvRow> reference_rows(const std::string& name);
Dataset reference_data(Family family);
Dataset reference_graph();

/// A replicate of a [data] table.
Dataset simulated(const std::string& table, Index replicate = 1);
/// AR(1) 0.5, with signals in columns 1 and 3 if there are that many.
Dataset simulated(Family family, Index n, Index p, Index replicate = 1);
Dataset dataset_of(Matrix x, Vector y, Family family = Family::gaussian);

/// The built-in methods and generators.
const Registry& registry();

/// A method by its name, with options as TOML.
Result fit_method(const Dataset& data, const std::string& method, const std::string& options = "");

double value_of(const Result& result, std::string_view term, Field field);
Flags flags_of(const Result& result, std::string_view term);

/// A folder that is removed afterwards.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  Scratch(Scratch&&) = delete;
  Scratch& operator=(Scratch&&) = delete;
  ~Scratch();

  [[nodiscard]] std::filesystem::path operator/(const std::string& name) const {
    return path_ / name;
  }
  void write(const std::string& name, std::string_view text) const;
  [[nodiscard]] std::string read(const std::string& name) const { return file_text(path_ / name); }

  struct Run {
    int status;
    std::string out;
    std::string err;
  };

  /// Runs shell text in the folder, with the built hdsim first on the PATH.
  [[nodiscard]] Run shell(const std::string& script) const;

 private:
  std::filesystem::path path_;
};

/// Runs a study, given as TOML, into a folder.
Summary run_toml(const std::string& study, const std::filesystem::path& folder);

}  // namespace hdsim
