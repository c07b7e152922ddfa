#include "tests/support/fixtures.h"

#include <cstdlib>
#include <fstream>
#include <sstream>

#include <fmt/format.h>

#include "engine/registry/registry.h"
#include "engine/run/runner.h"
#include "methods/families/family.h"
#include "scenarios/files/data_file.h"
#include "scenarios/files/delimited.h"
#include "scenarios/generators/scenario.h"
#include "support/system/output_file.h"
#include "support/system/process.h"
#include "support/values/text.h"

namespace hdsim {

std::filesystem::path source_path(const std::string& relative) {
  return std::filesystem::path(HDSIM_SOURCE_DIR) / relative;
}

std::string file_text(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("there is no file " + path.string());
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

std::vector<CsvRow> csv_rows(const std::string& text) {
  CellSplitter splitter(',');
  std::vector<std::string> header;
  std::vector<CsvRow> rows;
  for (const Record& record : split_records(text, "csv")) {
    const auto& cells = splitter.split(record.text);
    if (header.empty()) {
      header.assign(cells.begin(), cells.end());
      continue;
    }
    if (cells.size() != header.size())
      throw std::runtime_error("ragged CSV: " + std::string(record.text));
    CsvRow& row = rows.emplace_back();
    for (std::size_t k = 0; k < cells.size(); ++k) row[header[k]] = cells[k];
  }
  return rows;
}

double number(const CsvRow& row, const std::string& column) {
  return parse_number(row.at(column)).value_or(kMissing);
}

std::vector<CsvRow> reference_rows(const std::string& name) {
  return csv_rows(file_text(source_path("tests/fixtures/reference/" + name)));
}

Dataset reference_data(Family family) {
  return read_data_file(
             source_path(fmt::format("tests/fixtures/reference/{}.csv", family_name(family))),
             {.family = family})
      .data;
}

Dataset reference_graph() {
  return read_data_file(source_path("tests/fixtures/reference/graph.csv"),
                        {.response_use = DataFileOptions::Response::ignored})
      .data;
}

Dataset simulated(const std::string& table, Index replicate) {
  FileCache files;
  return Scenario(parse_toml(table, "test"), {Seed(1), &files}).generate(replicate).data;
}

Dataset simulated(Family family, Index n, Index p, Index replicate) {
  return simulated(fmt::format("family = '{}'\nn = {}\np = {}\ncovariance = {{ kind = 'ar1', rho = "
                               "0.5 }}\ncoefficients = {{ x1 = 0.9{} }}",
                               family_name(family), n, p, p >= 3 ? ", x3 = -0.7" : ""),
                   replicate);
}

Dataset dataset_of(Matrix x, Vector y, Family family) {
  std::vector<std::string> names = default_names(x.cols());
  return {std::move(x), std::move(y), family, std::move(names)};
}

const Registry& registry() {
  static const Registry kBuiltIn = Registry::built_in();
  return kBuiltIn;
}

Result fit_method(const Dataset& data, const std::string& method, const std::string& options) {
  const DataShape shape{.n = data.rows(),
                        .names = data.names,
                        .family = data.family,
                        .has_response = data.y.size() > 0};
  RunContext context;
  return registry()
      .configure(parse_toml(fmt::format("name = '{}'\n{}", method, options), "test"),
                 {.shape = shape})
      .run(data, context);
}

double value_of(const Result& result, std::string_view term, Field field) {
  return result.get(result.row_of(term), field);
}

Flags flags_of(const Result& result, std::string_view term) {
  return result.terms()[result.row_of(term)].flags;
}

Scratch::Scratch() {
  std::string pattern = (std::filesystem::temp_directory_path() / "hdsim-test-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make a scratch folder");
  path_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

void Scratch::write(const std::string& name, std::string_view text) const {
  write_file(path_ / name, text);
}

Scratch::Run Scratch::shell(const std::string& script) const {
  const std::string wrapped =
      fmt::format("PATH={}:$PATH; SOURCE={}; ({}\n) >.out 2>.err; echo $?",
                  shell_word(HDSIM_BINARY_DIR), shell_word(HDSIM_SOURCE_DIR), script);
  const CommandOutput output = run_program({"bash", "-c", wrapped}, path_);
  return {std::stoi(split(output.text, '\n').back()), read(".out"), read(".err")};
}

Summary run_toml(const std::string& study, const std::filesystem::path& folder) {
  Plan plan =
      make_plan({.document = parse_toml(study, "study.toml"), .folder = folder.parent_path()},
                External::allowed, registry());
  Store store = Store::open_to_write(folder);
  run_study(plan, {}, store);
  return summarise(store);
}

}  // namespace hdsim
