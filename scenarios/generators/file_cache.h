#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>

#include "scenarios/files/data_file.h"
#include "support/values/options.h"

namespace hdsim {

/// Reads each file that a study names once, however many cells use it.
class FileCache {
 public:
  /// Relative paths start at `folder`, where the study file is.
  /// `methods` is as in DataFileOptions. It covers the whole study, so every cell reads a file
  /// alike.
  explicit FileCache(std::filesystem::path folder = {}, std::vector<Value> methods = {})
      : folder_(std::move(folder)), methods_(std::move(methods)) {}

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

  /// The data file under `key`, read as the other keys of `data` say.
  std::shared_ptr<const DataFile> data_file(Options& data, std::string_view key,
                                            DataFileOptions options);

  /// The positive definite matrix in the file under the key "path".
  const Matrix& matrix(Options& table);

  /// Shared by all the cells whose fixed predictors have this key.
  std::shared_ptr<DesignCache> design_cache(const std::string& key);

  [[nodiscard]] bool used() const { return !data_files_.empty() || !matrices_.empty(); }

 private:
  std::filesystem::path folder_;
  std::vector<Value> methods_;
  std::map<std::string, std::shared_ptr<const DataFile>> data_files_;
  std::map<std::string, Matrix> matrices_;
  std::map<std::string, std::shared_ptr<DesignCache>> design_caches_;
};

/// A short hash of the numbers, by which streams and stores know a file wherever it lies.
std::string content_key(const Eigen::Ref<const Matrix>& values);

}  // namespace hdsim
