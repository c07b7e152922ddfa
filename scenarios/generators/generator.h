#pragma once

// A source of data sets whose truth is known.

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "methods/core/dataset.h"
#include "methods/core/seed.h"
#include "support/values/options.h"

namespace hdsim {

class FileCache;
class ProcessPool;

/// Each is the other's inverse. Entries that are zero by design are exactly zero.
struct GraphTruth {
  Matrix precision{};
  Matrix covariance{};
};

/// What generated a data set. Both parts are empty for real data.
struct Truth {
  double intercept = kMissing;
  /// NaN for a column that is to be judged neither a signal nor a null.
  Vector coefficients{};
  GraphTruth graph{};
  /// False where the fitted model is wrong. The coefficients then tell only which columns matter,
  /// and bias and coverage are withheld for those.
  bool sizes_known = true;
};

/// What a user's own generator gives besides finite numbers. Only their own code can use it.
struct Attachment {
  /// The names of the further things that it returned.
  std::vector<std::string> names{};
  /// Those things, in a form that only the transport reads.
  std::string bytes{};
  /// Why the compiled methods cannot fit these data, as in "row 3 of x2 is missing". Empty if they
  /// can.
  std::string oddity{};
  /// The response is not numbers, and so is among the bytes.
  bool holds_response = false;
};

/// Gives this many new rows from the same truth as a data set.
using TestRows = std::function<Dataset(Index count)>;

struct Sample {
  Dataset data{};
  Truth truth{};
  /// What the user should hear of this draw. A run counts each, and tells it once.
  std::vector<std::string> warnings{};
  Attachment attachment{};
  /// Empty if the generator has none. It must not outlive the generator.
  TestRows draw_test_rows{};
  /// The study's test rows, once they have been drawn.
  Dataset test{};

  /// A structured binding names the data and the truth, and stays valid as members are added.
  template <std::size_t Position>
  auto& get() {
    return std::get<Position>(std::tie(data, truth));
  }
  template <std::size_t Position>
  [[nodiscard]] const auto& get() const {
    return std::get<Position>(std::tie(data, truth));
  }
};

/// What a method's options are checked against, before there is any data.
struct DataShape {
  Index n = 0;
  std::vector<std::string> names{};
  Family family = Family::gaussian;
  bool has_response = true;
  bool simulated = false;
  /// The columns that every method takes as its offset, unless it is told otherwise.
  Indices offset{};
  /// Gives the true covariance of normal predictors with means of zero. Empty for any others.
  std::function<Matrix()> covariance{};
  /// How many new rows predictions are judged on.
  Index test_n = 0;
  /// The columns that label the rows, such as their clusters. No method takes them as predictors.
  Indices labels{};
};

/// What a generator may say besides.
struct GeneratorDetails {
  /// The columns that reports show one by one, and named groups of columns.
  Indices listed{};
  std::map<std::string, Indices> groups{};
  /// Told to the user before the run, such as what was read from a file.
  std::vector<std::string> notes{};
  /// What the truth is taken to be, where that is not plain. Reports show it.
  std::string truth_statement{};
  /// The columns come from a user's file, so they may be renamed, or repeat one another.
  bool reads_data_file = false;
  /// The data come from a user's own code.
  bool runs_command = false;
  /// Files outside the study that its data depend on.
  std::vector<std::filesystem::path> watched_files{};
  /// For each of a file's variables of categories, the names of the columns that code it.
  std::map<std::string, std::vector<std::string>> factors{};
  /// Every signal is among the listed columns or in a group.
  bool signals_named = false;
  /// Part of the truth is drawn once for all replicates, from `truth_seed` or else the study's
  /// seed.
  bool draws_truth_once = false;
  std::optional<std::int64_t> truth_seed{};
  /// What reports say that the data came from, in place of the generator's name.
  std::string origin{};
  /// The keys of [data] that reports leave out.
  std::vector<std::string> technical_keys{};
  /// The names in the Attachment of its first data set.
  std::vector<std::string> attached{};
};

class Generator {
 public:
  Generator() = default;
  Generator(const Generator&) = delete;
  Generator& operator=(const Generator&) = delete;
  Generator(Generator&&) = delete;
  Generator& operator=(Generator&&) = delete;
  virtual ~Generator() = default;

  [[nodiscard]] virtual DataShape shape() const = 0;

  /// Equal for equal content, however it was written. Seeds and stores depend on it, so a new
  /// option may add to it only when that option is not at its default.
  [[nodiscard]] virtual std::string key() const = 0;

  /// Draws on `seed` alone. Several threads call it at once.
  [[nodiscard]] virtual Sample generate(Seed seed) const = 0;

  [[nodiscard]] virtual GeneratorDetails details() const { return {}; }
};

struct GeneratorContext {
  Seed study_seed{};
  FileCache* files = nullptr;
  /// Null unless the user has allowed external commands.
  std::shared_ptr<ProcessPool> processes{};
};

struct GeneratorEntry {
  std::string name{};
  std::string summary{};
  /// Reads its keys from the [data] table. Any that it does not ask for are refused afterwards.
  std::function<std::shared_ptr<const Generator>(Options& data, const GeneratorContext&)> make{};
};

}  // namespace hdsim

template <>
struct std::tuple_size<hdsim::Sample> : std::integral_constant<std::size_t, 2> {};
template <std::size_t Position>
struct std::tuple_element<Position, hdsim::Sample>
    : std::tuple_element<Position, std::tuple<hdsim::Dataset, hdsim::Truth>> {};
