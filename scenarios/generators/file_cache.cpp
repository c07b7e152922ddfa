#include "scenarios/generators/file_cache.h"

#include <bit>

#include <fmt/format.h>

#include "methods/core/design_cache.h"
#include "methods/core/seed.h"
#include "scenarios/files/file_options.h"
#include "support/system/limits.h"

namespace hdsim {

std::shared_ptr<const DataFile> FileCache::data_file(Options& data, std::string_view key,
                                                     DataFileOptions options) {
  const std::string path = resolved_path(folder_, data.text(key).value_or(""));
  if (path.empty()) data.fail(key, "this study reads real data; pass the file with ‹data› FILE");
  read_file_options(data, folder_, options);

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
  DataFile read = read_data_file(path, options);
  // A design takes rows and columns of its file at will, which needs a plain matrix.
  if (read.data.columns) {
    require_memory(16 * static_cast<double>(read.data.rows() * read.data.column_count()),
                   "a study of " + path + " (see ‹region›)");
    read.data = read.data.dense();
  }
  file = std::make_shared<const DataFile>(std::move(read));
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
