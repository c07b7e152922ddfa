#pragma once

// The contract for the reply of a user's own generator. A transport only fills in the reply.

#include <optional>
#include <string>
#include <vector>

#include "scenarios/generators/generator.h"
#include "scenarios/own_code/reply_status.h"

namespace hdsim {

/// What a study asks of its generator.
struct OwnDataShape {
  /// With the test rows, which come last.
  Index n = 0;
  Index p = 0;
  /// As the study writes it, and as methods fit it.
  std::string family_word = "gaussian";
  Family family = Family::gaussian;
  Index test_n = 0;
};

struct GeneratorReply {
  ReplyStatus status{};
  Matrix x{};
  Vector y{};
  /// Of the columns. There may be none, and any may be empty.
  std::vector<std::string> names{};
  /// Each is a number, NA or the word signal. Without terms, there is one for each column.
  std::vector<std::string> truth{};
  std::optional<std::vector<std::string>> truth_terms{};
  std::optional<std::string> intercept{};
  std::optional<std::string> family{};
  /// Whatever else it returned. own_sample adds any missing value to its oddity.
  Attachment attachment{};
  /// Stands for the state in which it left its random numbers. Empty if that cannot be seen.
  std::string random_state{};
  /// For the family cox, 1 where y is the time of an event and 0 where it is censored.
  Vector events{};
};

/// The sample has a name for every column. Throws InputError, saying what is wrong with the reply
/// or what error it reports.
Sample own_sample(GeneratorReply reply, const OwnDataShape& shape);

}  // namespace hdsim
