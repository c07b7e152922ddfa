#pragma once

// The lines exchanged with the command of a method or a measure. docs/external.md describes them.

#include <string>
#include <string_view>
#include <vector>

#include "engine/entries/own_result.h"
#include "engine/registry/scorer.h"
#include "methods/core/dataset.h"
#include "methods/core/seed.h"
#include "scenarios/own_code/reply_scanner.h"
#include "support/values/value.h"

namespace hdsim {

/// Any test rows follow the data's, and the setting test_n counts them.
std::string format_request(const Dataset& data, Seed seed, Value parameters,
                           const Dataset& test = {});

inline ReplyScanner method_reply_scanner(const std::vector<std::string>& names) {
  return ReplyScanner("term", names);
}

/// Reads the text, and returns own_result of it.
Result parse_reply(std::string_view text, const std::vector<std::string>& names,
                   const ReplyRules& rules = {});

std::string format_measure_request(const ScoreRequest& request, Value parameters);

inline ReplyScanner measure_reply_scanner() { return ReplyScanner("measure"); }

/// Throws FitError for a reply that reports an error or is malformed.
Scores parse_measure_reply(std::string_view text);

}  // namespace hdsim
