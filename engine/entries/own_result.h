#pragma once

// The contract for the reply of a user's own method. A transport only fills in the reply.

#include <optional>
#include <string>
#include <vector>

#include "methods/core/result.h"
#include "scenarios/own_code/reply_status.h"

namespace hdsim {

struct ReplyField {
  std::string name{};
  /// NaN is missing.
  std::vector<double> values{};
  /// The values' own names, if they have any.
  std::vector<std::string> terms{};
  /// The values belong to the whole fit, and to no term.
  bool of_fit = false;
};

struct MethodReply {
  ReplyStatus status{};
  /// Without these the rows go by the values' own names, or else by position.
  std::optional<std::vector<std::string>> terms{};
  std::vector<ReplyField> fields{};
  /// None, or for each row the names of its flags, joined by ';'.
  std::vector<std::string> flags{};
};

/// What a reply is read against, beside the columns' names.
struct ReplyRules {
  bool graph = false;
  Indices offset{};
  Indices forced{};
  Adjustment adjustment = Adjustment::holm;
  /// The labels of the hypotheses that it was asked to test.
  std::vector<std::string> hypotheses{};
  /// How many rows it was asked to predict.
  Index test_n = 0;
  /// The columns of strata, clusters and weights, which like the offset are no predictors.
  Indices row_columns{};
};

/// The result has a row for every predictor, or for a graph every edge, and adjusted
/// p-values. Throws FitError for a reply that reports an error or is malformed.
Result own_result(MethodReply reply, const std::vector<std::string>& names,
                  const ReplyRules& rules);

}  // namespace hdsim
