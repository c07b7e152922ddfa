#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scenarios/coefficients.h"
#include "scenarios/covariance.h"
#include "scenarios/graph_model.h"
#include "scenarios/response_model.h"

namespace hdsim {

/// What generated a data set. Both parts are empty for real data.
struct Truth {
  double intercept = kMissing;
  Vector coefficients{};
  GraphTruth graph{};
};

struct Sample {
  Dataset data{};
  Truth truth{};
};

/// What a method's options are checked against, before there is any data.
struct DataShape {
  Index n = 0;
  std::vector<std::string> names{};
  Family family = Family::gaussian;
  bool has_response = true;
  bool simulated = false;
};

/// The seed of the truth, for a valid [data] table that draws one for all its replicates.
std::optional<std::int64_t> seed_of_drawn_truth(const Value& table, std::int64_t study_seed);

/// A study's [data] table, validated.
class Scenario {
 public:
  Scenario(const Value& table, Seed study_seed, FileCache& files);

  /// The key of this replicate's streams. Replicates count from 1.
  [[nodiscard]] Seed replicate_seed(Index replicate) const {
    return study_seed_.with(key_).with(replicate);
  }
  [[nodiscard]] Sample generate(Index replicate) const;

  /// Equal for equal content, however it was written. Released stores depend on its form, so a
  /// new option may add to it only when it is not at its default.
  [[nodiscard]] const std::string& key() const { return key_; }
  [[nodiscard]] DataShape shape() const;
  [[nodiscard]] Index rows() const { return n_; }
  [[nodiscard]] Index columns() const { return p_; }
  [[nodiscard]] bool simulated() const { return simulated_; }
  [[nodiscard]] bool reads_data_file() const { return file_ != nullptr; }
  [[nodiscard]] const Coefficients& coefficients() const { return coefficients_; }
  /// What was read from a data file.
  [[nodiscard]] std::vector<std::string> notes() const {
    return file_ ? file_->notes : std::vector<std::string>();
  }

 private:
  void read_file(Options& data, std::string_view key, DataFileOptions options, FileCache& files);
  void read_truth_seed(Options& data);
  void read_size(Options& data);
  void read_regression(Options& data, FileCache& files);
  [[nodiscard]] std::vector<std::string> names() const;

  Seed study_seed_;
  Seed truth_seed_;  // Of all that is drawn once.
  std::string key_;
  DataFamily family_ = DataFamily::gaussian;
  Index n_ = 0;
  Index p_ = 0;
  bool simulated_ = true;
  std::shared_ptr<const DataFile> file_;  // Real data, or a real design.
  Covariance covariance_;
  bool uniform_margins_ = false;
  double intercept_ = 0;
  Coefficients coefficients_;
  ResponseModel response_;
  std::optional<GraphModel> graph_;
};

}  // namespace hdsim
