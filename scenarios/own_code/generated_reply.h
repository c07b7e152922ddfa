#pragma once

// The reply of a generator's command: a table of data, a table of the truth, and the line "end".

#include <string_view>

#include "scenarios/own_code/own_sample.h"
#include "scenarios/own_code/reply_scanner.h"

namespace hdsim {

inline ReplyScanner generated_reply_scanner() { return ReplyScanner("y"); }

/// What is wrong with the text is put in the reply's status. Survival times are followed by a
/// column called status.
GeneratorReply parse_generated_reply(std::string_view text, Family family = Family::gaussian);

}  // namespace hdsim
