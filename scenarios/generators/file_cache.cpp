#include "scenarios/generators/file_cache.h"

#include <bit>

#include <fmt/format.h>

#include "methods/core/design_cache.h"
#include "methods/core/seed.h"
#include "support/system/limits.h"

namespace hdsim {

std::shared_ptr<const DataFile> FileCache::data_file(Options& data, std::string_view key,
                                                     DataFileOptions options) {
  const auto resolve = [&](const std::string& path) {
    return path.empty() || path == "-" ? path : (folder_ / path).string();
  };
  const std::string path = resolve(data.text(key).value_or(""));
  if (path.empty()) data.fail(key, "this study reads real data; pass the file with ‹data› FILE");
  if (data.find("response") != nullptr) options.response = data.texts("response");
  options.response_file = resolve(data.text("response_file").value_or(""));
  if (const Value* positive = data.find("positive")) options.positive = positive->plain();
  options.event = data.text("event").value_or("");
  options.entry = data.text("entry").value_or("");
  options.row_names = data.text("row_names").value_or("");
  options.drop = data.texts("drop");
  options.categorical = data.texts("categorical");
  options.transpose = data.boolean("transpose").value_or(false);
  options.drop_missing = data.boolean("drop_missing").value_or(false);
  options.decimal = data.choice<DecimalMark>("decimal", {{"point", DecimalMark::point},
                                                         {"comma", DecimalMark::comma}})
                        .value_or(DecimalMark::detect);
  options.most_variable = data.integer("most_variable", 1, kMostColumns);
  options.scale = data.boolean("scale").value_or(options.scale);
  options.header =
      data.choice<bool>("header", {{"yes", true}, {"no", false}, {"true", true}, {"false", false}});
  // An empty list leaves only empty cells missing.
  if (data.find("missing") != nullptr) options.missing = {""};
  for (const Value& code : data.list("missing")) options.missing.push_back(code.plain());
  options.drop_missing_columns = data.boolean("drop_missing_columns").value_or(false);
  options.drop_unmatched = data.boolean("drop_unmatched").value_or(false);

  const Value* offset = data.find("offset");

  const Value* clusters = data.value().find("clusters");
  const Value* labels = clusters != nullptr ? clusters->find("column") : nullptr;
  std::string identity = labels != nullptr ? labels->inline_toml() : "";
  for (const std::string& asked : data.asked()) {
    if (const Value* value = data.value().find(asked))
      identity += asked + "=" + value->inline_toml() + "\n";
  }
  std::shared_ptr<const DataFile>& file = data_files_[identity];
  if (file) return file;
  options.methods = methods_;
  // The data's own offset must be left as it is, like a method's.
  if (offset != nullptr) options.methods.emplace_back().entry("offset") = *offset;
  if (labels != nullptr) options.methods.emplace_back().entry("cluster") = *labels;
  file = std::make_shared<const DataFile>(read_data_file(path, options));
  return file;
}

std::shared_ptr<DesignCache> FileCache::design_cache(const std::string& key) {
  return design_caches_.try_emplace(key, std::make_shared<DesignCache>()).first->second;
}

const Matrix& FileCache::matrix(Options& table) {
  table.required("path");
  const std::string path = (folder_ / *table.text("path")).string();
  if (!matrices_.contains(path)) matrices_[path] = read_positive_definite_matrix(path);
  return matrices_[path];
}

std::string content_key(const Eigen::Ref<const Matrix>& values) {
  Seed hash = Seed().with(values.rows()).with(values.cols());
  for (Index j = 0; j < values.cols(); ++j) {
    for (const double value : values.col(j))
      hash = hash.with(std::bit_cast<std::uint64_t>(value + 0.0));
  }
  return fmt::format("{:016x}", hash.value());
}

}  // namespace hdsim
