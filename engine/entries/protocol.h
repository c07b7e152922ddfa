#pragma once

// The lines exchanged with a method's command. docs/external.md describes them.

#include <string>
#include <string_view>
#include <vector>

#include "engine/entries/own_result.h"
#include "methods/core/dataset.h"
#include "methods/core/seed.h"
#include "scenarios/own_code/reply_scanner.h"
#include "support/values/value.h"

namespace hdsim {

std::string format_request(const Dataset& data, Seed seed, const Value& parameters);

inline ReplyScanner method_reply_scanner(const std::vector<std::string>& names) {
  return ReplyScanner("term", names);
}

/// Reads the text, and returns own_result of it.
Result parse_reply(std::string_view text, const std::vector<std::string>& names,
                   const ReplyRules& rules = {});

}  // namespace hdsim
