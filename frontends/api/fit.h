#pragma once

// One method on one data set.

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "frontends/api/session.h"
#include "methods/loco/path_pair.h"
#include "methods/regression/lasso_path.h"
#include "scenarios/files/data_file_options.h"

namespace hdsim {

struct FitRequest {
  std::string method{};
  /// A table of the method's options.
  Value options{};
  std::int64_t seed = 1;
  /// Treat the columns as the nodes of a graph, for a method that fits responses too.
  bool graph = false;
  bool allow_external = false;
  /// How to audit the method on these data. A method that has a caution shows it.
  std::string audit_command{};
  /// Also compute the lasso's path, which a report draws.
  bool with_path = false;
  /// What a user's own method gets beside the numbers of the data.
  Attachment attachment{};
};

struct Fit {
  std::string method{};
  std::string title{};
  Result result{};
  MethodTraits traits{};
  /// What was read, chosen and warned of. The session has heard them all.
  std::vector<std::string> notes{};
  /// One sentence on how many terms pass.
  std::string finding{};
  /// The data and the method, as a sentence for a paper.
  std::string analysis{};
  LassoPath path{};
  /// For the method loco, the paths behind its leading columns' statistics.
  std::vector<PathPair> path_pairs{};
  /// If the estimates form one model, each column's slope in it and then its intercept.
  std::vector<double> model{};

  /// Every term, in the data's order.
  [[nodiscard]] std::string csv() const;
  /// The rows of the result, with the leading terms first.
  [[nodiscard]] Indices leading() const;
  /// The finding and the leading terms, for a terminal.
  [[nodiscard]] std::string table(Index most_rows) const;
  /// The selected edges of a graph; empty for any other fit.
  [[nodiscard]] std::string edges_csv() const;
};

/// Whether the request is for a graph, which has no response.
bool fits_graph(const Session& session, const FitRequest& request);

Fit fit(const Session& session, const FitRequest& request, const Dataset& data);

/// Warns of data that can be fitted, but are probably not what their owner means. fit_file does
/// this itself. `rows` names the rows, and `family_given` is false if the family was only guessed.
void warn_of_data(const Session& session, const FitRequest& request, const Dataset& data,
                  const std::vector<std::string>& rows, bool family_given);

/// Reads the data from a file, or for "-" from standard input.
Fit fit_file(const Session& session, const FitRequest& request, const std::string& path,
             DataFileOptions reading = {});

/// Throws InputError if a fit's report would overwrite a study's in this folder.
void require_report_folder(const Session& session, const std::filesystem::path& folder);

/// Writes fit.csv and a report with figures. `command` is shown as the way to remake them.
void write_report(const Session& session, const Fit& fitted, const std::filesystem::path& folder,
                  const std::string& command = "");

}  // namespace hdsim
